import { cpSync, symlinkSync } from "node:fs";
import { platform } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cliJson } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { serveShape, shape } from "./serve-shape.js";

test.for([
  ["default-class", [["getForecast", { city: "Oslo" }, "sun in Oslo"]]],
  [
    "default-function",
    [
      ["isSlug", { text: "a" }, true],
      ["slugify", { text: "a b", separator: "_" }, "a_b"],
    ],
  ],
  ["default-instance/index.ts", [["getNext", {}, 43]]],
  ["assigned-class", [["getBalance", { account: "a" }, "a EUR"]], { currency: "EUR" }],
  [
    "assigned-function",
    [
      ["pad", { text: "a", width: 2 }, " a"],
      ["right", { text: "a", width: 2 }, "a "],
    ],
  ],
  [
    "assigned-object",
    [
      ["double", { n: 2 }, 4],
      ["text.upper", { text: "a" }, "A"],
    ],
  ],
  ["exports-map", [["getMain", { id: 1 }, "main 1"]]],
  ["unbuilt", [["versions.getMajor", { version: "3.1.0" }, 3]]],
  [
    "script.mjs",
    [
      ["add", { a: 1, b: 2 }, 3],
      ["getName", {}, "script"],
    ],
  ],
  ["factory", [["users.get", { id: "7" }, { id: "7", region: "eu" }]], { region: "eu" }],
  ["async-factory", [["getUrl", {}, "db://x"]], { url: "db://x" }],
  ["static-factory", [["getRegion", {}, "eu"]], { region: "eu" }],
])("%s offers just its operations, and they run", async ([name, calls, options]) => {
  const sdk = await serveShape(name, { options });
  expect(sdk.ids).toEqual(calls.map(([id]) => id));
  for (const [id, args, data] of calls) expect(await sdk.call(id, args)).toEqual(data);
});

test.for([
  ["node:os", "platform", {}, platform()],
  ["node:path", "join", { paths: ["a", "b"] }, join("a", "b")],
  ["node:fs/promises", "readdir", { path: shape("factory") }, ["index.ts"]],
])("%s is served from Node's own types", async ([name, id, args, data]) => {
  expect(await (await serveShape(name)).call(id, args)).toEqual(data);
});

test("a subpath with only a require condition is found through pnpm's links", async () => {
  const cwd = scratch();
  const real = join(cwd, "node_modules/.pnpm/exports-map@1.0.0/node_modules/exports-map");
  cpSync(shape("exports-map"), real, { recursive: true });
  symlinkSync(real, join(cwd, "node_modules/exports-map"), "junction");
  const [{ id }, ...others] = await cliJson(["list", "--sdk", "exports-map/extra"], { cwd });
  expect(others).toEqual([]);
  const result = await cliJson(["call", id, "--sdk", "exports-map/extra", "--args", '{"id":2}'], { cwd });
  expect(result).toEqual({ data: "extra 2" });
});

test("types are found where a `node` condition without any comes first", async () => {
  const cwd = scratch({
    "node_modules/shadowed/package.json": {
      name: "shadowed",
      type: "module",
      exports: { node: "./node.js", default: { types: "./api.d.ts" } },
    },
    "node_modules/shadowed/node.js": "export const getName = () => 'a';",
    "node_modules/shadowed/api.d.ts": "/** From the types. */ export function getName(): string;",
  });
  expect(await cliJson(["list", "--sdk", "shadowed"], { cwd })).toMatchObject([{ summary: "From the types." }]);
});

test("two unrelated clients are both served, with the line that chooses one", async () => {
  const both = await serveShape("two-clients");
  expect(both.ids).toEqual(["Calendar.listEvents", "Mailer.listMail"]);
  expect(both.warnings.join()).toMatch(/Mailer, Calendar.*`client: Calendar`/);
  const one = await serveShape("two-clients", { client: "Calendar" });
  expect(one.ids).toEqual(["listEvents"]);
  expect(await one.call("listEvents")).toEqual(["event"]);
});

test("declarations wrapped in `declare module` are read, and the main function opens a chain", async () => {
  const sdk = await serveShape("ambient");
  expect(sdk.warnings).toEqual([]);
  expect(await sdk.call("ambient.getKey", { key: "b", prefix: "a" })).toBe("ab");
});
