import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sendJson } from "../../support/http-server.js";
import { scratch } from "../../support/scratch.js";
import { backend, content, described, object, ref, serve, text } from "./serve.js";

const get = (operationId) => ({ get: { operationId } });
const YAML = "openapi: 3.1.0\npaths:\n  /boats:\n    get: {summary: Les bâteaux}\n";

test("ids come from the operationId or the route, and depend on no position", async () => {
  const paths = {
    "/boats": get("boats/list-all"),
    "/boats/{name}": { get: {}, patch: { operationId: "rename" } },
    "/boats/{name}/": get(),
    "/docks": get("list"),
    "/cranes": get("list"),
    "/crew": get("list_crew"),
  };
  const yard = await serve(described(paths));
  const ids = await yard.ids();
  expect(ids.toSorted()).toEqual([
    "boats.listAll",
    "getBoatsByName",
    expect.stringMatching(/^getBoatsByName_\w{6}$/),
    "getCranes",
    "getDocks",
    "listCrew",
    "rename",
  ]);
  expect((await yard.describe("yard.list_crew")).data.id).toBe("yard.listCrew");
  const grown = await serve(described({ "/new": get("list"), ...Object.fromEntries(Object.entries(paths).reverse()) }));
  expect((await grown.ids()).toSorted()).toEqual([...ids, "getNew"].toSorted());
});

test("a broken operation is skipped with its reason, and the rest load", async () => {
  const paths = {
    "/ok": { get: { responses: { 200: content(ref("Gone")) } } },
    "/a": { post: { requestBody: content(ref("Missing")) }, get: { parameters: [{ in: "query" }] }, put: null },
    "/b": { get: { parameters: [{ $ref: "#/loop" }] } },
  };
  const yard = await serve(described(paths, { loop: { $ref: "#/loop" } }));
  expect(await yard.ids()).toEqual(["getOk"]);
  expect(await yard.warnings()).toMatch(
    /PUT \/a \(it is not an object\); postA \(the \$ref #\/components\/schemas\/Missing names nothing\); getA \(one of its parameters has no name\); and 1 more/,
  );
});

test.each([
  ["a BOM and CRLF", `\ufeff${YAML.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${YAML}`, "utf16le")],
  ["a repeated key and a merge", "openapi: 3.0\nx: &x {summary: Les bâteaux}\nx: 1\npaths: {/boats: {get: {<<: *x}}}"],
])("a file with %s loads", async (_, document) => {
  expect(await (await serve(document)).list()).toMatchObject([{ id: "yard.getBoats", summary: "Les bâteaux" }]);
});

test.each([
  ["a repeated path", "openapi: 3.0\npaths:\n  /a: {get: {}}\n  /a: {post: {}}", "repeats a key, first on line 4"],
  ["another encoding", Buffer.from(YAML, "latin1"), "is not UTF-8, and was read as Latin-1"],
])("a file with %s loads with a warning", async (_, document, warning) => {
  const yard = await serve(document);
  expect(await yard.ids()).toHaveLength(1);
  expect(await yard.warnings()).toContain(warning);
});

const aliases = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join("\n");

test.each([
  ["an HTML page", "<!DOCTYPE html><html></html>", /it is an HTML page/],
  ["another kind of file", { name: "package" }, /no "openapi" or "swagger" key/],
  ["Swagger 1.2", { swaggerVersion: "1.2" }, /is of version 1\.2/],
  ["cut JSON", '{"openapi": "3.0.0",\n"paths": {', /not valid JSON/],
  ["bad YAML", "openapi: 3.0.0\npaths:\n\t/a: [", /not valid YAML: .*\(3:\d+\)/],
  ["deep JSON", `{"a":${"[".repeat(100_000)}${"]".repeat(100_000)}}`, /nested over 200 levels/],
  ["deep YAML", `a: ${"[".repeat(100_000)}`, /nested over 200 levels/],
  ["an alias that holds itself", `${YAML}a: &a [*a]`, /alias that holds itself/],
  ["aliases that multiply", `${YAML}a0: &a0 [x]\n${aliases}`, /10,000,000 values/],
])("%s is refused with the cause", async (_, document, cause) => {
  expect(await (await serve(document)).warnings()).toMatch(cause);
});

const posts = (...refs) =>
  described(Object.fromEntries(refs.map(($ref, n) => [`/n${n}`, { post: { requestBody: content({ $ref }) } }])));

test("a $ref reaches files in the folder, each relative to its own, and a change to one is noticed", async () => {
  const files = {
    "api/parts/boat.yaml": "Boat: {properties: {owner: {$ref: '../owner.json'}, tender: {$ref: '#/Boat'}}}",
    "api/owner.json": object({ login: text }),
    "outside.json": object({ secret: text }),
  };
  const folder = scratch();
  const yard = await serve(posts("parts/boat.yaml#/Boat", "../outside.json"), { files, folder });
  const ownerIn = async (server) => Object.keys((await server.inputOf("yard.postN0")).properties.owner.properties);
  expect(await ownerIn(yard)).toEqual(["login"]);
  expect(await yard.ids()).toEqual(["postN0"]);
  expect(await yard.warnings()).toMatch(/outside the description's own folder/);

  const again = () => serve("", { folder, sdk: { openapi: join(yard.home, "api/yard.yaml") } });
  writeFileSync(join(yard.home, "api/owner.json"), JSON.stringify(object({ mail: text })));
  expect(await ownerIn(await again())).toEqual(["mail"]);
});

test("from a URL, a $ref reaches only its origin, which is the service's too, and the cache outlives it", async () => {
  const other = await backend();
  const documents = {
    "/docs/api.json": posts("boat.json", `${other.url}/boat.json`),
    "/docs/boat.json": object({ name: text }),
  };
  const home = await backend(({ url }, response) => sendJson(response, 200, documents[url] ?? { at: url }));
  const given = { folder: scratch(), sdk: { openapi: `${home.url}/docs/api.json`, baseUrl: undefined } };
  const yard = await serve("", given);
  expect(await yard.call("yard.postN0", { name: "Ada" })).toEqual({ data: { at: "/n0" } });
  expect(other.requests).toEqual([]);
  await home.close();
  expect(await (await serve("", given)).ids()).toEqual(["postN0"]);
});
