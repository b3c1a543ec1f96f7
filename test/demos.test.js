import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { runNode } from "./support/cli.js";

const runs = {};
const demo = (name) => (runs[name] ??= runNode([`demos/${name}.js`]));

test.each([
  ["github", /github\.rest\.issues\.listForRepo +List/, "Add a dark theme"],
  ["kubernetes", /kubernetes\.CoreV1Api\.listNamespacedPod +list/i, "checkout-0"],
])("the %s demo searches, reads, and is denied a write", async (name, found, data) => {
  const { code, stdout, stderr } = await demo(name);
  expect(code, stdout + stderr).toBe(0);
  expect(stdout).toMatch(found);
  expect(stdout).toContain(data);
  expect(stdout).toContain("← denied:");
  expect(stdout).toContain("GET, 0 other");
});

test("the programs demo finds two issues, previews labelling them, and labels them", async () => {
  const { code, stdout, stderr } = await demo("programs");
  expect(code, stdout + stderr).toBe(0);
  expect(stdout).toContain('← "Typo in README"\n  "Login fails on Safari"\n');
  expect(stdout.match(/\w+(?=: github\.rest\.issues\.addLabels)/g)).toEqual(["dry_run", "dry_run", "ok", "ok"]);
  expect(stdout).toContain("GET, 2 other");
});

test("the SQLite demo reads, is refused a write as a read, and writes", async () => {
  const { code, stdout, stderr } = await demo("sqlite");
  expect(code, stdout + stderr).toBe(0);
  expect(stdout).toContain('{"name":"Ada","api_key":"***REDACTED***","orders":2,"latest":"9007199254740995"}');
  expect(stdout).toContain("← denied:");
  expect(stdout).toContain('← {"count":2}');
});

test("the OpenAPI demo reads two pages with its key, and is denied a write", async () => {
  const { code, stdout, stderr } = await demo("openapi");
  expect(code, stdout + stderr).toBe(0);
  expect(stdout.match(/(?<="name":")\w+(?=","kind)/g)).toEqual(["Ada", "Calypso", "Dido", "Echo"]);
  expect(stdout).toContain("← denied:");
  expect(stdout).toContain("GET, 0 other");
});

test("the GraphQL demo selects, is corrected, and is denied a mutation", async () => {
  const { code, stdout, stderr } = await demo("graphql");
  expect(code, stdout + stderr).toBe(0);
  expect(stdout).toContain('← {"name":"Petrel","Owner":{"login":"raj"}}');
  expect(stdout).toContain('Did you mean "name"');
  expect(stdout).toContain("queries, 0 mutations");
});

test("the README opens with what the GitHub demo prints, from its first call to its end", async () => {
  const readme = readFileSync(new URL("../README.md", import.meta.url), "utf8");
  const [, quoted] = /^```\w*\n([^]*?)^```/m.exec(readme.replaceAll("\r\n", "\n"));
  const { stdout } = await demo("github");
  expect(quoted, "Paste the output of `node demos/github.js` into the README").toBe(stdout.slice(stdout.indexOf("# ")));
});
