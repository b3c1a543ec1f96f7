import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { FormData, Pool } from "undici";
import { describe, expect, test, vi } from "vitest";
import { scratch } from "../support/scratch.js";
import { TRANSPORTS, json, ok, serveCourier } from "./courier.js";

const form = (body) => ({ method: "POST", headers: { "content-type": "application/x-www-form-urlencoded" }, body });
const rpc = (method) => ({ jsonrpc: "2.0", id: 1, method, params: [] });
const grpc = { method: "POST", headers: { "content-type": "application/grpc" }, body: "\0\0\0\0\0" };
const target = (name) => ({ ...json({}), headers: { "x-amz-target": `DynamoDB_20120810.${name}` } });
const zipped = (value) => ({
  method: "POST",
  headers: { "content-encoding": "gzip" },
  body: gzipSync(JSON.stringify(value)),
});

const REFUSED = [
  ["DELETE", "/items/1", { method: "DELETE" }],
  ["PUT", "/items/1", { method: "PUT", body: "x" }],
  ["PATCH", "/items/1", { method: "PATCH", body: "x" }],
  ["an unknown verb", "/items/1", { method: "PURGE" }],
  ["an override header", "/items/1", { headers: { "X-HTTP-Method-Override": "DELETE" } }],
  ["an override in the query", "/items/1?_method=delete", {}],
  ["an override in a form", "/items/search", form("_method=PUT")],
  ["a mutation", "/graphql", json({ query: "# query\nfragment F on U { id } mutation M($a: I = {b: 1}) { drop }" })],
  ["a mutation in a batch", "/graphql", json([{ query: "{ a }" }, { query: "mutation { b }" }])],
  ["a compressed mutation", "/query", zipped({ query: "mutation { b }" })],
  ["a mutation by GET", `/graphql?query=${encodeURIComponent("mutation { b }")}`, {}],
  ["a JSON-RPC write", "/rpc", json(rpc("deleteProfile"))],
  ["a JSON-RPC write in a batch", "/query", json([rpc("getProfile"), rpc("profile.update")])],
  ["an action's route", "/items/1/archive", json({})],
  ["a collection", "/reports", json({})],
  ["a new token", "/v1/tokens", json({})],
  ["a gRPC write", "/etcdserverpb.KV/Put", grpc],
  ["an Action that writes", "/", form("Action=TerminateInstances")],
  ["a target that writes", "/", target("PutItem")],
  ["SQL that writes", "/query", json({ sql: "select 1; drop table users" })],
];

const PASSED = [
  ["GET", "/items/1", {}],
  ["HEAD", "/items/1", { method: "HEAD" }],
  ["a search for a mutation", `/search?query=${encodeURIComponent("mutation { b }")}`, {}],
  ["a query", "/graphql", json({ query: 'query Q { mutation(note: "} mutation {") }' })],
  ["a token request", "/connect", form("grant_type=client_credentials")],
  ["a search", "/indexes/a/_search", json({ size: 1 })],
  ["a JSON-RPC read", "/rpc", json(rpc("eth_getBalance"))],
  ["a gRPC read", "/google.pubsub.v1.Publisher/ListTopics", grpc],
  ["an Action that reads", "/", form("Action=DescribeInstances")],
  ["a target that reads", "/", target("BatchGetItem")],
];

describe.each(Object.keys(TRANSPORTS))("a read by %s", (transport) => {
  test.each(REFUSED)("cannot send %s", async (_, path, init) => {
    const { read, requests } = await serveCourier((send) => send(path, init), { transport });
    const message = expect.stringContaining(`${init.method ?? "GET"} ${path.split("?")[0]} `);
    expect((await read()).error).toMatchObject({ code: "denied", origin: "policy", message });
    expect(requests).toEqual([]);
  });

  test.each(PASSED)("sends %s as it is", async (_, path, init) => {
    const { read, requests } = await serveCourier((send) => send(path, init), { transport });
    expect(await read()).toEqual({ data: { status: 200 } });
    expect(requests).toMatchObject([{ method: init.method ?? "GET", url: path, body: init.body ?? "" }]);
  });

  test("is abandoned past max_body_mb", async () => {
    const handle = (_, response) => response.end(Buffer.alloc(3 * 2 ** 20));
    const { read } = await serveCourier((send) => send("/big"), { transport, handle, sdk: { maxBodyMb: 1 } });
    expect((await read()).error.hint).toContain("max_body_mb");
  });
});

test.each([
  ["swallows the error", (attempt) => attempt().catch(() => ({ status: 200 }))],
  ["wraps it", (attempt) => attempt().catch(() => Promise.reject(new Error("network error")))],
  ["tries again and never answers", (attempt) => attempt().catch(() => attempt().catch(() => new Promise(() => {})))],
])("a refusal is denied where the SDK %s", async (_, handling) => {
  const { read, requests } = await serveCourier((send) => handling(() => send("/items/1", { method: "DELETE" })));
  const { error } = await read();
  expect(error.code).toBe("denied");
  expect(error.hint).toContain('effects: {"courier.getReport": write} and allow_mutating: ["courier.getReport"]');
  expect(requests).toEqual([]);
});

test("an id that spells a read does not make its POST one", async () => {
  const { read, requests } = await serveCourier((send, _, id) => send(`/customers/${id}`, json({})));
  expect((await read("search")).error.code).toBe("denied");
  expect(requests).toEqual([]);
});

test("a large query is read whole before it goes", async () => {
  const body = (query) => json({ variables: { text: "x".repeat(2 ** 21) }, query });
  const { read, requests } = await serveCourier((send, _, query) => send("/graphql", body(query)), {
    transport: "http",
  });
  expect((await read("mutation { a }")).error.code).toBe("denied");
  expect(await read("{ a }")).toEqual({ data: { status: 200 } });
  expect(requests.map((request) => request.body)).toEqual([body("{ a }").body]);
});

test("a refusal is audited, and so is one that comes from a timer after its call", async () => {
  const auditLog = join(scratch(), "audit");
  const drop = (send, id) => send(`/items/${id}?key=courier-api-key`, { method: "DELETE" }).catch(() => {});
  const run = async (send, _, id) => (id === "now" ? drop(send, id) : void setTimeout(drop, 20, send, id));
  const { read, requests, server } = await serveCourier(run, { config: { auditLog } });
  await read("now");
  await read("later");
  await vi.waitUntil(() => server.warnings.length > 0);
  const lines = readFileSync(auditLog, "utf8").trim().split("\n").map(JSON.parse);
  expect(lines).toMatchObject([
    { outcome: "denied", message: expect.stringContaining("DELETE /items/now in a read") },
    { outcome: "ok" },
    {
      outcome: "denied",
      operation: "courier",
      message: expect.stringContaining("DELETE /items/later outside any call"),
    },
  ]);
  expect(requests).toEqual([]);
});

test("a client may sign in as it is built, and may not write then or as it closes", async () => {
  const attempts = [];
  const drop = (send) => attempts.push(send("/items/1", { method: "DELETE" }).catch(() => "refused"));
  const built = (send) => (attempts.push(send("/handshake", json({}))), drop(send));
  const run = async (send) => (await attempts[0], send("/report"));
  const { read, lines, server } = await serveCourier(run, { built, closing: drop });
  await read();
  await server.close();
  expect(await Promise.all(attempts)).toEqual([{ status: 200 }, "refused", "refused"]);
  expect(lines()).toEqual(["POST /handshake", "GET /report"]);
});

describe("allow_inferred_reads: false", () => {
  const sdk = { allowInferredReads: false };

  test("refuses a POST that only looks like a read, and keeps GETs and queries", async () => {
    const requests = { post: ["/search", json({})], get: ["/a"], query: ["/graphql", json({ query: "{ a }" })] };
    const { read, lines } = await serveCourier((send, _, id) => send(...requests[id]), { sdk });
    expect((await read("post")).error).toMatchObject({
      code: "denied",
      hint: expect.stringContaining("allow_inferred_reads: true"),
    });
    await read("get");
    await read("query");
    expect(lines()).toEqual(["GET /a", "POST /graphql"]);
  });

  test("withholds the answer of a read that sent nothing", async () => {
    const { read } = await serveCourier(async () => ({ status: 1 }), { sdk });
    expect(await read()).toMatchObject({ error: { code: "denied" } });
  });

  test("denies a package with no HTTP, unless the operator vouches for an operation", async () => {
    const sdks = [{ module: "node:dns/promises", name: "dns", effects: { "*.getServers": "read" }, ...sdk }];
    const { server } = await serveCourier(ok, { config: { sdks } });
    expect((await server.list()).map(({ id }) => id)).toContain("dns.getServers");
    expect((await server.list()).filter(({ id }) => !id.endsWith(".getServers"))).toEqual([]);
  });
});

describe("an operation that the operator calls a read", () => {
  const sdk = { effects: { "*.createOrder": "read", "*.graphql": "read" } };

  test("sends what it always sends", async () => {
    const { write, lines } = await serveCourier((send) => send("/orders/preview", { method: "PUT" }), { sdk });
    expect(await write()).toEqual({ data: { status: 200 } });
    expect(lines()).toEqual(["PUT /orders/preview"]);
  });

  test("is held to the table where an argument gives the verb or the document", async () => {
    const run = (send, name, text) =>
      name === "graphql" ? send("/graphql", json({ query: text })) : send("/a", { method: text });
    const { server, write, lines } = await serveCourier(run, { sdk });
    expect((await write("DELETE")).error.code).toBe("denied");
    expect((await server.call("courier.graphql", { query: "mutation { a }" })).error.code).toBe("denied");
    expect(await server.call("courier.graphql", { query: "{ a }" })).toEqual({ data: { status: 200 } });
    expect(lines()).toEqual(["POST /graphql"]);
  });
});

test.each([
  ["a stream", () => Readable.from(["a=", "streamed"]), "a=streamed"],
  [
    "a form",
    () => Object.entries({ a: "formed" }).reduce((form, entry) => (form.set(...entry), form), new FormData()),
    "formed",
  ],
  ["a blob", () => new Blob(["a=blob"]), "a=blob"],
])("%s that undici was given arrives whole after it was held", async (_, body, text) => {
  const { read, requests } = await serveCourier((send) => send("/search", { method: "POST", body: body() }), {
    transport: "undici",
  });
  expect(await read()).toEqual({ data: { status: 200 } });
  expect(requests[0].body).toContain(text);
});

test("a pool of one connection still works after a refusal", async () => {
  let pool;
  const run = async (_, __, method) => ({ status: (await pool.request({ method, path: "/a" })).statusCode });
  const { read, url, lines } = await serveCourier(run);
  pool = new Pool(url, { connections: 1 });
  expect((await read("DELETE")).error.code).toBe("denied");
  expect(await read("GET")).toEqual({ data: { status: 200 } });
  expect(lines()).toEqual(["GET /a"]);
  await pool.destroy();
});
