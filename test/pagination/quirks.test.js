import { expect, test } from "vitest";
import { serve } from "../executor/shop.js";
import { fixture, follow, itemsOf } from "./follow.js";

const quirks = () => serve({ sdks: [{ module: fixture("quirks"), maxRetries: 0 }] });
const call = async (method, args, options) => (await quirks()).call(`quirks.${method}`, args, options);
const rows = (...numbers) => numbers.map((number) => ({ id: `r${number}` }));
const ALL = rows(0, 1, 2, 3, 4, 5, 6);

test.each([
  ["listFromZero", {}],
  ["listFromOne", {}],
  ["listWholeUnlessPaged", { pageSize: 2 }],
  ["listWholeUnlessPaged", { pageSize: 4 }],
  ["listWholeOrFromOne", {}],
  ["listIgnoringSize", { pageSize: 2 }],
  ["listEchoing", { pageSize: 1 }],
  ["listSince", { from: "2030-01-01" }],
  ["getLog", { startFromHead: true }],
  ["listEagerly", {}],
  ["listByTime", {}],
  ["listBesideLinks", {}],
  ["listRefilling", {}],
  ["listUncounted", {}],
  ["listTwoWays", { options: { page: 1 } }],
  ["listByNestedToken", {}],
  ["listPages", {}],
  ["listDeep", { params: {} }],
  ["listByStart", {}],
  ["getFullList", {}],
  ["orders.search", {}],
])("%s gives every item once, in order, whatever the limit", async (method, args) => {
  const server = await quirks();
  for (const limit of [1, 2, 3, 4, 100])
    expect(itemsOf(await follow(server, `quirks.${method}`, args, { limit })), `limit ${limit}`).toEqual(ALL);
});

test("a page's own copy of the answer does not show the items again", async () => {
  const { data, rest } = await call("listPages", {}, { limit: 1 });
  expect({ data, rest }).toEqual({ data: rows(0), rest: { response: { total: 7 } } });
});

test("a list that was begun backwards goes on backwards, in one order", async () => {
  expect((await call("listAround", { before: "r6" })).data).toEqual(rows(5, 4, 3, 2, 1, 0));
});

test.each([
  ["search", { vector: [1], limit: 2 }, rows(0, 1)],
  ["findHits", { offset: 2 }, { items: rows(2, 3, 4), total: 7 }],
  ["getLog", {}, { events: rows(0, 1, 2), nextForwardToken: "at3" }],
  ["poll", {}, { data: rows(0, 1, 2), iterator: "at3" }],
  ["listComments", { parameters: "K-1" }, { items: rows(0, 1, 2), total: 7 }],
])("%s is answered as it was asked, since paging would contradict %j", async (method, args, data) => {
  const notice = "total" in data ? expect.stringContaining("counts 7, and gave 3") : undefined;
  expect(await call(method, args)).toEqual({ data, notice });
});

test("counts of what was scanned add up over the pages", async () => {
  expect((await call("scan", {})).rest).toEqual({ Count: 7, ScannedCount: 7 });
});
