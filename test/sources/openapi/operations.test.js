import { expect, test } from "vitest";
import { connect } from "../../support/mcp-client.js";
import { scratch } from "../../support/scratch.js";
import { sendJson } from "../../support/http-server.js";
import { content, described, list, object, serve, text } from "./serve.js";

const number = { type: "integer" };
const BOATS = Array.from({ length: 7 }, (_, id) => ({ id: id + 1 }));
const boats = list(object({ id: number }));
const query = (schemas) => Object.entries(schemas).map(([name, schema]) => ({ name, in: "query", schema }));
const page = (from) => BOATS.slice(from, from + 3);

test.each([
  [
    "a cursor",
    { cursor: text },
    object({ boats, next_cursor: text }),
    ({ cursor = 0 }) => ({ boats: page(+cursor), next_cursor: cursor < 6 ? `${+cursor + 3}` : null }),
  ],
  [
    "an offset",
    { offset: number, limit: number },
    object({ items: boats, total: number }),
    ({ offset = 0 }) => ({ items: page(+offset), total: 7 }),
  ],
  [
    "a page number that may be null",
    { page: { anyOf: [number, { type: "null" }] } },
    boats,
    (given) => page(((given.page ?? 1) - 1) * 3),
  ],
  [
    "the last id",
    { starting_after: text },
    object({ data: boats, has_more: { type: "boolean" } }),
    ({ starting_after: id = 0 }) => ({ data: page(+id), has_more: id < 6 }),
  ],
  [
    "an answer that is not described",
    { cursor: text },
    undefined,
    ({ cursor = 0 }) => ({ items: page(+cursor), nextCursor: cursor < 6 ? `${+cursor + 3}` : null }),
  ],
])("a list pages by %s, and a cursor continues it", async (_, parameters, schema, answer) => {
  const get = { parameters: query(parameters), responses: { 200: content(schema) } };
  const handle = ({ url }, response) =>
    sendJson(response, 200, answer(Object.fromEntries(new URL(url, "http://host").searchParams)));
  const yard = await serve(described({ "/boats": { get } }), { handle });
  expect((await yard.call("yard.getBoats")).data).toEqual(BOATS);
  const first = await yard.call("yard.getBoats", {}, { limit: 4 });
  const rest = await yard.call("yard.getBoats", {}, { cursor: first.page.nextCursor });
  expect([first.data, rest.data]).toEqual([BOATS.slice(0, 4), BOATS.slice(4)]);
});

test("a list pages by its Link header", async () => {
  const get = {
    parameters: query({ since: number }),
    responses: { 200: { ...content(boats), headers: { Link: {} } } },
  };
  const handle = ({ url }, response) => {
    const since = Number(url.split("=")[1] ?? 0);
    if (since < 6) response.setHeader("link", `</boats?since=${since + 3}>; rel="next"`);
    sendJson(response, 200, page(since));
  };
  expect((await (await serve(described({ "/boats": { get } }), { handle })).call("yard.getBoats")).data).toEqual(BOATS);
});

test("a POST that searches is a read, and pages in its body", async () => {
  const responses = { 200: content(object({ results: boats, next_cursor: text })) };
  const post = { requestBody: content(object({ term: text, cursor: text })), responses };
  const handle = ({ body }, response) => {
    const from = Number(JSON.parse(body).cursor ?? 0);
    sendJson(response, 200, { results: page(from), next_cursor: from < 6 ? `${from + 3}` : null });
  };
  const document = described({ "/boats/search": { post } });
  const yard = await serve(document, { handle, sdk: { allowMutating: false } });
  expect((await yard.call("yard.postBoatsSearch", { term: "a" })).data).toEqual(BOATS);
  const strict = await serve(document, { sdk: { allowMutating: false, allowInferredReads: false } });
  expect((await strict.call("yard.postBoatsSearch", { term: "a" })).error.code).toBe("denied");
});

test.each([
  ["get", "/boats", {}, "read"],
  ["get", "/jobs", { operationId: "Transfer_List" }, "read"],
  ["get", "/", { operationId: "GET_DeleteQueue" }, "destructive"],
  ["head", "/boats", {}, "read"],
  ["get", "/releases", { operationId: "releaseNotes" }, "read"],
  ["get", "/boats/{id}/delete", {}, "destructive"],
  ["post", "/boats", { operationId: "getBoat" }, "write"],
  ["post", "/search", { operationId: "search_boats_search_post" }, "read"],
  ["post", "/saved/search", { operationId: "createSavedSearch" }, "write"],
  ["post", "/saved/search", { summary: "Creates a saved search." }, "write"],
  ["post", "/query", { requestBody: content(object({ sql: text })) }, "write"],
  ["post", "/repos/{id}/scan", { operationId: "scan" }, "write"],
  ["post", "/hooks/{id}/ping", { operationId: "pingHook" }, "write"],
  ["post", "/images/download", { operationId: "downloadImage", summary: "Downloads a remote image." }, "write"],
  ["post", "/boats/list", { operationId: "listBoats", summary: "Lists the boats." }, "read"],
  ["get", "/diff", { operationId: "downloadDiffOrPatch", summary: "Get a diff or patch" }, "read"],
  ["get", "/stop/{stop_id}", { operationId: "getByRouteAndStop", summary: "View the delays" }, "read"],
  ["get", "/boat", { operationId: "getOrCreateBoat", summary: "Get a boat" }, "write"],
  ["get", "/job", { operationId: "getAndClaim", summary: "Get a job" }, "write"],
  ["put", "/search", { operationId: "search" }, "write"],
  ["delete", "/boats", { operationId: "listBoats" }, "destructive"],
])("%s %s %j is a %s", async (verb, path, operation, effect) => {
  const yard = await serve(described({ [path]: { [verb]: operation } }), { sdk: { allowMutating: false } });
  const [listed] = await yard.list({ all: true });
  expect(listed).toMatchObject({ effect, allowed: effect === "read" });
});

test("search, dry runs, programs and errors work as for a package", async () => {
  const paths = {
    "/boats": { get: { operationId: "boats/list-all", summary: "List the vessels" } },
    "/boats/{name}": { delete: { operationId: "scrap" } },
  };
  const handle = ({ method }, response) =>
    sendJson(response, ...(method === "GET" ? [200, BOATS] : [404, { message: "No such boat" }]));
  const yard = await serve(described(paths), { handle });
  expect((await yard.search("vessels")).data[0].id).toBe("yard.boats.listAll");
  expect(await yard.call("yard.scrap", { name: "Ada" }, { dryRun: true })).toMatchObject({
    arguments: { name: "Ada" },
  });
  expect(yard.service.requests).toEqual([]);
  expect((await yard.run("return (await yard.boats.listAll()).length")).data).toBe(7);
  expect((await yard.call("yard.scrap", { name: "Ada" })).error).toMatchObject({
    code: "not_found",
    message: expect.stringContaining("No such boat"),
  });
});

test.each([
  ["every read", {}, ["search_operations", "describe_operation", "call_read", "run_read"]],
  ["two reads", { allow_patterns: ["*.getBoats1", "*.getBoats99"] }, ["yard_getBoats1", "yard_getBoats99"]],
  ["a late write", { allow_mutating: true }, expect.arrayContaining(["call_write"])],
])("a first start that permits %s lists the tools that the whole description calls for", async (_, policy, names) => {
  const reads = Array.from({ length: 100 }, (_, n) => [`/boats${n}`, { get: {} }]);
  const document = described({ ...Object.fromEntries(reads), "/last": { put: {} } });
  const cwd = scratch({ "yard.json": document, "sdks.yaml": { sdks: [{ openapi: "yard.json", ...policy }] } });
  const server = await connect([], { cwd });
  const tools = await server.tools().finally(server.close);
  expect(tools.map(({ name }) => name)).toEqual(names);
});
