import { describe, expect, onTestFinished, test } from "vitest";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { serveShape } from "./serve-shape.js";

const SEEDED = { "a/1": "one", "a/2": "two", "b/1": "three" };

describe("a builder that the wire cannot see", () => {
  test("takes its parts as arguments", async () => {
    const { call } = await serveShape("builders/index.ts");
    await call("put", { key: "a/1", value: "new", lease: 5 });
    expect(await call("delete", { key: "a/2" })).toBe(1);
    expect(await call("getAll", { prefix: "a/" })).toEqual({ "a/1": "new" });
    expect(await call("delete", { all: true })).toBe(2);
  });

  test.each([
    ["put", { key: "a/1" }],
    ["put", { key: "a/1", lease: 5 }],
    ["put", { key: "a/1", value: "new", options: { host: "other" } }],
    ["delete", {}],
    ["delete", { limit: 1 }],
    ["delete", { prefix: "" }],
    ["delete", { all: false }],
    ["delete", { key: null }],
    ["getAll", { del: true }],
    ["getAll", { andForget: true }],
    ["getAll", { where: "1; delete" }],
  ])("refuses %s with %j, and changes nothing", async (id, args) => {
    const { call } = await serveShape("builders/index.ts");
    expect((await call(id, args)).error?.code).toBe("invalid_arguments");
    expect(await call("getAll", {})).toEqual(SEEDED);
  });

  test("is not offered if only a function could complete it", async () => {
    expect((await serveShape("builders/index.ts")).ids).toEqual(["delete", "getAll", "put"]);
  });
});

async function serveRows(sdk) {
  const service = await startHttpServer(({ method, url }, response) => sendJson(response, 200, `${method} ${url}`));
  onTestFinished(() => service.close());
  return { ...service, ...(await serveShape("rows/index.ts", { options: { baseUrl: service.url }, ...sdk })) };
}

describe("a query builder over HTTP", () => {
  test.each([
    [{}, ""],
    [{ eq: { column: "state", value: "open" } }, "state=eq.open"],
    [
      {
        eq: [
          { column: "a", value: 1 },
          { column: "b", value: 2 },
        ],
      },
      "a=eq.1&b=eq.2",
    ],
    [{ match: { url: "x" }, order: "id" }, "url=eq.x&order=id.asc"],
    [{ single: true, order: { column: "id", ascending: false } }, "order=id.desc&single=true"],
  ])("sends %j", async (parts, query) => {
    const { call } = await serveRows({ allowMutating: false });
    expect(await call("from.select", { relation: "tasks", ...parts })).toBe(`GET /tasks${query && `?${query}`}`);
  });

  test("cannot turn a read into a write, or set a header", async () => {
    const { call, requests } = await serveRows();
    for (const parts of [{ quietly: true }, { setHeader: { _name: "a", _value: "b" } }])
      expect((await call("from.select", { relation: "tasks", ...parts })).error.code).toMatch(
        /denied|invalid_arguments/,
      );
    expect(requests).toEqual([]);
  });

  test("deletes only with a filter", async () => {
    const { call, requests } = await serveRows();
    for (const parts of [{}, { match: {} }, { eq: [] }, { order: "id" }])
      expect((await call("from.delete", { relation: "tasks", ...parts })).error.message).toContain("one of eq, match");
    expect(requests).toEqual([]);
    expect(await call("from.delete", { relation: "tasks", match: { id: 7 } })).toBe("DELETE /tasks?id=eq.7");
  });
});

describe("an open entity", () => {
  test("takes columns of its own", async () => {
    const { call } = await serveRows();
    const entity = { rowKey: "1", colour: "red", note: null };
    expect(await call("createEntity", { entity })).toEqual(entity);
    expect(await call("createContact", { email: "a", url: "b" })).toEqual({ email: "a", url: "b" });
    expect(await call("createMany", { rows: [{ id: 1, size: 2 }] })).toEqual([{ id: 1, size: 2 }]);
  });

  test("takes no plumbing, and no other value for a fixed argument; a closed type stays closed", async () => {
    const { call } = await serveRows({ fixedArguments: { "*": { tenant: "ours" } } });
    expect((await call("createContact", { email: "a", baseUrl: "b" })).error.code).toBe("invalid_arguments");
    expect((await call("createContact", { email: "a", Tenant: "theirs" })).error.code).toBe("denied");
    expect((await call("createTag", { name: "a", colour: "red" })).error.message).toContain("unknown key");
  });
});
