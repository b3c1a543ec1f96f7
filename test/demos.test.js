import { expect, test } from "vitest";
import { runNode } from "./support/cli.js";

test.each([
  ["github", /github\.rest\.issues\.listForRepo +List/, "Add a dark theme"],
  ["kubernetes", /kubernetes\.CoreV1Api\.listNamespacedPod +list/i, "checkout-0"],
])("the %s demo searches, reads, and is denied a write", async (name, found, data) => {
  const { code, stdout, stderr } = await runNode([`demos/${name}.js`]);
  expect(code, stdout + stderr).toBe(0);
  expect(stdout).toMatch(found);
  expect(stdout).toContain(data);
  expect(stdout).toContain("← denied:");
  expect(stdout).toContain("GET, 0 other");
});
