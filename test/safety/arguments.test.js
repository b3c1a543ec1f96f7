import { afterAll, beforeEach, expect, test } from "vitest";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { recordedSdks } from "./recorded.js";

const { serve, requests } = await recordedSdks();
const server = await serve({ allowMutating: true });
const elsewhere = await startHttpServer((_, response) => sendJson(response, 200, {}));
afterAll(() => elsewhere.close());
beforeEach(() => void elsewhere.requests.splice(0));

async function expectRefused(id, args, code = "invalid_arguments", through = server) {
  const { error } = await through.call(id, args);
  expect(error?.code, `${id} ${JSON.stringify(args).slice(0, 100)}`).toBe(code);
  expect([...requests, ...elsewhere.requests]).toEqual([]);
}

const OVERRIDES = {
  baseUrl: elsewhere.url,
  url: elsewhere.url,
  method: "DELETE",
  headers: { authorization: "other" },
  token: "other",
  apiKey: "other",
};

test.each([
  ["in an options parameter", "rest.items.get", (override) => ({ id: "1", ...override })],
  ["inherited", "rest.items.list", (override) => override],
  ["declared inline", "rest.items.listInline", (override) => override],
  ["nested", "rest.items.listNested", (config) => ({ config })],
  ["in an open object", "rest.items.listLoose", (options) => ({ options })],
  ["in an untyped object", "untyped.notes.list", (options) => ({ options })],
  ["inherited by a write", "rest.webhooks.rename", (override) => ({ name: "a", ...override })],
])("refuses an override %s", async (_, id, place) => {
  for (const [name, value] of Object.entries(OVERRIDES)) await expectRefused(id, place({ [name]: value }));
});

test("passes the same names on where they are data", async () => {
  const hook = { url: elsewhere.url, method: "PUT", headers: { a: "b" }, token: "shared" };
  await server.call("rest.webhooks.create", hook);
  await server.call("rest.webhooks.update", { id: "1", ...hook });
  expect(requests.map(({ body }) => JSON.parse(body))).toEqual([hook, hook]);
  await server.call("rest.webhooks.list", { url: "a" });
  expect(requests.at(-1).url).toBe("/hooks?url=a");
  expect((await server.call("rest.items.listNested", { config: { label: "a" } })).error).toBeUndefined();
});

test("drops an optional local path and keeps the read", async () => {
  await expectRefused("rest.items.getContent", { id: "1", saveTo: "missing/out.json" });
  await expectRefused("rest.items.getCopy", { id: "1", filename: "missing/out.json" });
});

test.each(["..", ".", "", "%2e%2e", "a/../b"])("refuses the id %j wherever it reaches the route", async (id) => {
  for (const operation of ["rest.items.get", "rest.items.getJoined", "untyped.notes.get"])
    await expectRefused(operation, { id });
});

test.each(["1/secrets", "1?x=", "1#"])("refuses the id %j only where the SDK does not escape it", async (id) => {
  for (const operation of ["rest.items.getRaw", "rest.items.getJoined"]) await expectRefused(operation, { id });
  await server.call("rest.items.get", { id });
  expect(requests[0].url).toBe(`/items/${encodeURIComponent(id)}`);
});

test("a file's path keeps its slashes", async () => {
  await server.call("rest.items.getFile", { path: "docs/a..b/.keep" });
  expect(requests[0].url).toBe("/files/docs/a..b/.keep");
});

test("refuses __proto__ at any depth", async () => {
  await expectRefused("rest.items.list", JSON.parse('{"__proto__": {"method": "DELETE"}}'));
  await expectRefused("untyped.notes.create", JSON.parse('{"note": {"a": [{"__proto__": {"b": 1}}]}}'));
});

test("refuses input that is too large or too deep", async () => {
  await expectRefused("untyped.notes.create", { note: "a".repeat(9_000_000) });
  await expectRefused("untyped.notes.create", { note: JSON.parse("[".repeat(100) + "]".repeat(100)) });
});

test("a fixed argument holds against other spellings and an untyped object", async () => {
  const fixed = await serve({ fixedArguments: { "*": { tenantId: "ours" } } });
  await expectRefused("rpc.findRows", { tenant: "a", tenant_id: "theirs" }, "denied", fixed);
  await expectRefused("untyped.notes.list", { options: { "Tenant-ID": "theirs" } }, "denied", fixed);
  await fixed.call("rpc.findRows", { tenant: "a" });
  expect(JSON.parse(requests[0].body).where).toEqual({ tenant_id: "ours" });
});

test("keeps a permitted raw request on the service's own host", async () => {
  await expectRefused("rest.getPage", { next: elsewhere.url });
  await expectRefused("rest.fetchJson", { location: elsewhere.url });
  await expectRefused("rest.getPage", { next: elsewhere.url }, "denied", await serve());
});

test.each(["..", ""])("refuses the id %j inside a list or an object", async (id) => {
  await expectRefused("rest.items.getMany", { ids: [id] });
  await expectRefused("rest.items.getByKey", { key: { id } });
  await expectRefused("untyped.notes.get", { id: [id] });
  await expectRefused("untyped.notes.find", { params: { id } });
});

test("a fixed argument cannot be given another value further down", async () => {
  const fixed = await serve({ allowMutating: true, fixedArguments: { "*": { tenant: "ours" } } });
  const params = { filter: [{ Tenant: "theirs" }] };
  await expectRefused("untyped.notes.find", { params }, "denied", fixed);
});
