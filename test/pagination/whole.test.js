import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { follow, itemsOf } from "./follow.js";
import { rowsOf, serveRemote } from "./remote-service.js";

/** Each operation, with the arguments that give it the agent's own page size. */
const STYLES = {
  listByPageAndLink: (per_page) => ({ per_page }),
  listByPoint: (limit) => ({ limit }),
  listInEnvelope: (pageSize) => ({ pageSize }),
  listByFirst: (max) => ({ max }),
  listBySkip: (top) => ({ top }),
  listByAfter: (limit) => ({ limit }),
  listByAside: () => ({}),
  listMistyped: () => ({}),
  listUnsigned: () => ({}),
  listByEcho: () => ({}),
  listByAge: () => ({}),
  listByToken: () => ({ start_cursor: "", resourceVersion: "7" }),
  ...Object.fromEntries(
    ["listByBodyLink", "listByHeaderLink", "listByHeader", "listByRange", "listFolder", "search", "listByPager"].map(
      (id) => [id, () => ({})],
    ),
  ),
};

const cases = fc.record({
  count: fc.integer({ min: 0, max: 20 }),
  largestPage: fc.integer({ min: 1, max: 12 }),
  pageSize: fc.option(fc.integer({ min: 1, max: 15 }), { nil: undefined }),
  limits: fc.array(fc.integer({ min: 1, max: 25 }), { minLength: 1, maxLength: 3 }),
});

test.each(Object.keys(STYLES))("%s gives every item once, with no notice", async (method) => {
  const { server, service } = await serveRemote();
  const property = fc.asyncProperty(cases, async ({ count, largestPage, pageSize, limits }) => {
    Object.assign(service, { rows: rowsOf(count), largestPage });
    const options = (turn) => ({ limit: limits[turn % limits.length] });
    const first = await server.call(`remote.${method}`, STYLES[method](pageSize), options(0));
    if (count <= largestPage && !first.page) {
      // An object that holds the whole list is given as it is.
      expect(first.notice).toBeUndefined();
      const { value, entries, items, data, hits } = first.data;
      expect(value ?? entries ?? items ?? data ?? hits.hits).toEqual(service.rows);
      return;
    }
    const results = await follow(server, `remote.${method}`, STYLES[method](pageSize), options);
    expect(itemsOf(results)).toEqual(service.rows);
    for (const [turn, { data, notice }] of results.entries()) {
      expect(notice).toBeUndefined();
      expect(data.length).toBeLessThanOrEqual(options(turn).limit);
    }
  });
  await fc.assert(property, { seed: 13, numRuns: 20 });
});

describe("an answer that no style can page", () => {
  const rows = rowsOf(2);

  test.each([
    ["a token", { rows, nextPageToken: "a" }, {}, "data.rows"],
    ["a flag", { rows, meta: { has_more: true } }, {}, "has_more"],
    ["a total", { rows, total: 250 }, {}, "counts 250, and gave 2"],
    ["a total in a header", rows, { "x-total-count": 250 }, "counts 250, and gave 2"],
    ["a link with no query", rows, { link: '</rows/2>; rel="next"' }, "Link header"],
    ["a continuation header", rows, { "x-ms-continuation": "a" }, "x-ms-continuation"],
    ["a range", rows, { "content-range": "items 0-1/250" }, "counts 250"],
    ["a list in an object", { id: "a", lines: { data: rows, has_more: true } }, {}, "data.lines.data"],
    ["a list in an item", [{ tags: { nodes: rows, pageInfo: { hasNextPage: true } } }], {}, "data[].tags.nodes"],
  ])("says that there is more, by %s", async (_, body, headers, said) => {
    const { server, service } = await serveRemote();
    service.answer = () => [body, headers];
    expect(await server.call("remote.listAnything")).toEqual({ data: body, notice: expect.stringContaining(said) });
  });

  test("says so too where the types do not show a promise", async () => {
    const { server, service } = await serveRemote();
    service.answer = () => [{ rows, total_items: 250 }];
    expect((await server.call("remote.listUntyped")).notice).toContain("counts 250, and gave 2");
  });

  test.each([
    ["listAnything", { rows, total: 2, has_more: false, nextCursor: "for later" }, {}],
    ["listAnything", { rows, nextPageToken: "", next: null }, { "x-next-page": "" }],
    ["listAnything", [{ id: "order", items: rows, total: 5900 }], { link: '</a.css>; rel="preload"' }],
    ["getAnything", { items: rows, total: 59 }, {}],
    ["getAnything", { id: "track", tags: ["a"], next: "b" }, {}],
  ])("from %s has no notice if it is whole: %j", async (method, body, headers) => {
    const { server, service } = await serveRemote();
    service.answer = () => [body, headers];
    expect(await server.call(`remote.${method}`)).toEqual({ data: body });
  });
});

describe("a paged list", () => {
  test("that ends short of its total says so", async () => {
    const { server, service } = await serveRemote();
    service.answer = () => [{ results: rowsOf(2), total_count: 4321 }];
    expect((await server.call("remote.listByToken")).notice).toContain("counts 4321, and gave 2");
  });

  test("gives no item twice when one is inserted between pages", async () => {
    const { server, service } = await serveRemote();
    const first = await server.call("remote.listBySkip", {}, { limit: 3 });
    service.rows.unshift({ id: "new" });
    const second = await server.call("remote.listBySkip", {}, { cursor: first.page.nextCursor });
    expect(itemsOf([first, second])).toEqual(rowsOf(7));
  });

  test("whose order is not stable shows each item once, and says so", async () => {
    const { server, service } = await serveRemote();
    const [a, b, c] = rowsOf(3);
    service.answer = ({ from = 0 }) => [{ 0: [a, b], 2: [c, a] }[from] ?? []];
    const result = await server.call("remote.listBySkip");
    expect(result).toMatchObject({ data: [a, b, c], notice: expect.stringContaining("twice") });
  });

  test("stops where the service ignores the position", async () => {
    const { server, service } = await serveRemote();
    service.answer = () => [{ items: rowsOf(2), totalItems: 6 }];
    const result = await server.call("remote.listInEnvelope");
    expect(result).toMatchObject({ data: rowsOf(2), notice: expect.stringContaining("repeated") });
  });

  test("stops where the service ignores a page number that was guessed", async () => {
    const { server, service } = await serveRemote();
    service.answer = () => [{ data: rowsOf(2), page: 1, total_pages: 3 }];
    const result = await server.call("remote.listByEcho");
    expect(result).toMatchObject({ data: rowsOf(2), notice: expect.stringContaining("repeated") });
  });

  test("that begins with its oldest item goes on to newer ones", async () => {
    const { server, service } = await serveRemote();
    const rows = rowsOf(5).map((row, created) => ({ ...row, created: created + 1 }));
    service.answer = ({ after_id = "r-1" }) => {
      const from = Number(after_id.slice(1)) + 1;
      return [{ rows: rows.slice(from, from + 2), has_more: from + 2 < rows.length }];
    };
    expect(await server.call("remote.listByAge")).toMatchObject({ data: rows, page: { count: 5 } });
  });

  test("says when its position has expired", async () => {
    const { server, service } = await serveRemote();
    const { page } = await server.call("remote.listByToken", {}, { limit: 3 });
    service.answer = () => [{ message: "too old" }, {}, 410];
    expect((await server.call("remote.listByToken", {}, { cursor: page.nextCursor })).error.message).toMatch(/expired/);
  });

  test("keeps to a bound that the agent set", async () => {
    const { server } = await serveRemote();
    expect(await server.call("remote.listByRange", { rows: 5 })).toEqual({ data: rowsOf(5), page: { count: 5 } });
    expect((await server.call("remote.listBySkip", { top: 2 })).data).toEqual(rowsOf(2));
    expect(await server.call("remote.listUnsigned", { count: 2 })).toEqual({ data: { count: 2, items: rowsOf(2) } });
    const best = await server.call("remote.search", { body: { size: 2 } });
    expect(best).toMatchObject({ data: { hits: { hits: rowsOf(2) } }, notice: expect.stringContaining("counts 7") });
  });

  test("leaves no link to a page that it has fetched", async () => {
    const { server } = await serveRemote();
    const { data, rest = {} } = await server.call("remote.listByBodyLink");
    expect([data.length, rest]).toEqual([7, {}]);
  });

  test("takes only the query of a link, and keeps the SDK's own parameters out of a cursor", async () => {
    const { server, requests } = await serveRemote();
    const { page } = await server.call("remote.listByHeaderLink", {}, { limit: 3 });
    expect(Buffer.from(page.nextCursor, "base64url").toString()).not.toContain("local-key");
    await server.call("remote.listByHeaderLink", {}, { limit: 3, cursor: page.nextCursor });
    expect(requests.at(-1).url).toBe("/header-link?key=local-key&page%5Bat%5D=3");
  });

  test("is not continued by a sibling that the operator denies", async () => {
    const { server, requests } = await serveRemote({ denyPatterns: ["*.listFolderContinue"] });
    expect((await server.call("remote.listFolder")).notice).toContain("has_more");
    expect(requests).toHaveLength(1);
  });

  test("from a pager holds its items alone", async () => {
    const { server } = await serveRemote();
    expect(await server.call("remote.listByPager")).toEqual({ data: rowsOf(7), page: { count: 7 } });
  });
});
