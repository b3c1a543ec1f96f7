import { statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { serve } from "../executor/shop.js";
import { state, stock } from "../fixtures/pagination/library/index.js";
import { cliJson } from "../support/cli.js";
import { CACHE_DIR } from "../support/sandbox.js";
import { fixture, follow, itemsOf } from "./follow.js";

const library = (sdk, config) => serve({ sdks: [{ module: fixture("library"), maxRetries: 0, ...sdk }], ...config });
const idsOf = (...results) => itemsOf(results).map(({ id }) => id);

describe("a drain", () => {
  test("stops at max_pagination_items, and fetches no more pages than that needs", async () => {
    const server = await library({}, { maxPaginationItems: 20 });
    const ids = stock(50);
    const result = await server.call("library.listByToken", {}, { limit: 40 });
    expect([idsOf(result), state.requests]).toEqual([ids.slice(0, 20), 2]);
    expect(result).toMatchObject({ rest: { total: 50 }, notice: expect.stringContaining("max_pagination_items") });
  });

  test("describes the items as what it returns", async () => {
    const { data } = await (await library()).describe("library.listByToken");
    expect(data).toMatchObject({ returns: "{id, text}[]", paginated: true });
  });

  test.each(["listByToken", "listById", "listByOffset", "listLazily", "findRows"])(
    "of %s gives no cursor when the limit falls on the last item",
    async (method) => {
      stock(20);
      expect((await (await library()).call(`library.${method}`, {}, { limit: 20 })).page).toEqual({ count: 20 });
    },
  );

  test("closes an endless iterator and a database cursor at the limit", async () => {
    const server = await library();
    stock(9);
    expect((await server.call("library.listEndlessly", {}, { limit: 3 })).data).toEqual([0, 1, 2]);
    await server.call("library.findRows", {}, { limit: 3 });
    expect(state.closed).toBe(2);
  });

  test("stops at a repeated token, without the repeated page", async () => {
    const ids = stock(4);
    const results = await follow(await library(), "library.listStuck", {}, { limit: 3 });
    expect(idsOf(...results)).toEqual(ids);
    expect(results.at(-1).notice).toContain("repeated");
  });

  test("goes on without a page size that the service turns down", async () => {
    const onRequest = (_, size) => size < 5 && Promise.reject(Object.assign(new Error("Too small"), { status: 400 }));
    const ids = stock(12, { onRequest });
    expect(idsOf(...(await follow(await library(), "library.listByToken", {}, { limit: 2 })))).toEqual(ids);
  });

  test("does not repeat the first numbered page when one of its items has been deleted", async () => {
    const server = await library();
    stock(25);
    const { page } = await server.call("library.listByNumber", {}, { limit: 10 });
    state.books.shift();
    const rest = await server.call("library.listByNumber", {}, { cursor: page.nextCursor });
    expect(idsOf(rest)).toEqual(state.books.slice(10).map(({ id }) => id));
  });

  test("finds its place when items already given have been deleted", async () => {
    const server = await library();
    const ids = stock(8);
    const { page } = await server.call("library.listByNumber", {}, { limit: 3 });
    state.books.splice(0, 3);
    expect(idsOf(await server.call("library.listByNumber", {}, { cursor: page.nextCursor }))).toEqual(ids.slice(3));
  });

  test("moves past an item that is too large", async () => {
    const ids = stock(3);
    state.books[1].text = "y".repeat(5000);
    const results = await follow(await library({}, { maxResponseChars: 700 }), "library.listById", {});
    expect(idsOf(...results)).toEqual(ids);
    expect(results[1].truncated.hint).toContain("too large");
    expect(JSON.stringify(results[1]).length).toBeLessThanOrEqual(700);
  });

  test.each([
    ["sdk_error", {}, () => Promise.reject(Object.assign(new Error("Down"), { status: 503 }))],
    ["timeout", { timeoutSeconds: 1 }, () => new Promise(() => {})],
    ["rate_limited", { rateLimit: { perMinute: 2 } }, () => {}],
  ])("that ends in %s gives the items so far and a cursor", async (code, sdk, fail) => {
    const ids = stock(35, { onRequest: (count) => count === 3 && fail() });
    const first = await (await library(sdk)).call("library.listByToken");
    expect(first).toMatchObject({ error: { code }, page: { count: 20 } });
    state.onRequest = () => {};
    const second = await (await library()).call("library.listByToken", {}, { cursor: first.page.nextCursor });
    expect(idsOf(first, second)).toEqual(ids);
  });

  test("never repeats a write", async () => {
    const server = await library({ allowMutating: true });
    stock(30);
    const result = await server.call("library.archiveBooks", {}, { limit: 25 });
    expect([result.data.nextCursor, result.page]).toEqual(["more", undefined]);
    expect((await server.call("library.archiveBooks", {}, { cursor: "more" })).error.message).toContain("write");
    expect(state.requests).toBe(1);
  });

  test("leaves a plain array and a tuple of data whole", async () => {
    const server = await library();
    stock(120);
    expect(await server.call("library.listAll")).toEqual({ data: state.books });
    expect(await server.call("library.getCounted")).toEqual({ data: [state.books, 120] });
  });
});

describe("a cursor", () => {
  test("is short, and is refused if altered or given to another call", async () => {
    const server = await library();
    stock(30);
    const cursor = (await server.call("library.listByToken", {}, { limit: 15 })).page.nextCursor;
    expect(cursor.length).toBeLessThan(120);
    const sent = state.requests;
    const refusal = async (id, args, given) => (await server.call(id, args, { cursor: given })).error.message;
    for (let at = 0; at < cursor.length; at++) {
      const altered = cursor.slice(0, at) + (cursor[at] === "A" ? "B" : "A") + cursor.slice(at + 1);
      expect(await refusal("library.listByToken", {}, altered)).toContain("altered");
    }
    expect(await refusal("library.listByToken", { pageSize: 3 }, cursor)).toContain("other arguments");
    expect(await refusal("library.listById", {}, cursor)).toContain("another operation");
    expect(state.requests).toBe(sent);
  });

  test("of an untyped package works in another process, unless that has another key", async () => {
    const call = ["call", "untyped.listNumbers", "--sdk", fixture("untyped")];
    const first = await cliJson([...call, "--limit", "6"]);
    const next = [...call, "--cursor", first.page.nextCursor];
    expect(idsOf(first, await cliJson(next))).toEqual([0, 1, 2, 3, 4, 5, 6]);
    expect((await cliJson(next, { env: { SDK2MCP_CURSOR_KEY: "another" } })).error.code).toBe("invalid_arguments");
    expect(statSync(join(CACHE_DIR, "cursor.key")).mode & 0o777).toBe(0o600);
  });
});

describe("the pagination setting", () => {
  test("pages what detection misses, and turns paging off", async () => {
    const rule = { items: "found", next: "tail.resume", argument: "from" };
    const server = await library({ pagination: { "*.listOddly": rule, "*.listById": false, "*.none": false } });
    const ids = stock(25);
    expect(idsOf(...(await follow(server, "library.listOddly", {}, { limit: 7 })))).toEqual(ids);
    expect(await server.call("library.listById")).toEqual({ data: { data: state.books.slice(0, 10), has_more: true } });
    expect((await server.describe("library.listOddly")).data.paginated).toBe(true);
    expect((await server.describe("library.listById")).data.paginated).toBe(false);
    expect(server.warnings).toEqual([expect.stringContaining('"*.none" matches no operation')]);
  });

  test("names what a rule lacks", async () => {
    await expect(library({ pagination: { "*": { argument: "from" } } })).rejects.toThrow("needs the key next");
    await expect(library({ pagination: { "*": { style: "link", itms: "a" } } })).rejects.toThrow("Did you mean items");
  });
});
