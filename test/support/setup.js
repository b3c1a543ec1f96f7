import "./sandbox.js";
import { afterAll } from "vitest";
import { removeScratch } from "./scratch.js";

afterAll(removeScratch);
