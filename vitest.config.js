import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{js,ts}"],
    exclude: ["test/fixtures/**", "test/databases/**"],
    maxWorkers: "100%",
    setupFiles: ["test/support/setup.js"],
    // Node itself loads the built product and the fixtures, as it does for users.
    server: { deps: { external: [/\/dist\//, /\/test\/fixtures\//] } },
    // With an empty cache, a test may wait for the reflection of a large SDK.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
