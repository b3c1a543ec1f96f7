import { defineConfig } from "vitest/config";
import base from "./vitest.config.js";

// These tests start real servers, so `npm test`, which needs nothing but npm, leaves them out.
export default defineConfig({ test: { ...base.test, include: ["test/databases/**/*.test.js"], exclude: [] } });
