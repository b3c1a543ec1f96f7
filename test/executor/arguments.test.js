import { expect, test } from "vitest";
import { seen, serve, serveShop } from "./shop.js";

async function received(args, operation = "shop.orders.list") {
  const { error } = await (await serveShop()).call(operation, args);
  expect(error).toBeUndefined();
  return seen.calls[0].parameters;
}

test.each([
  [
    { count: "2", paid: "false" },
    { count: 2, paid: false },
  ],
  [
    { code: "007", either: "5" },
    { code: "007", either: "5" },
  ],
  [
    { tags: '["a"]', filter: '{"any": [{"field": "x"}]}' },
    { tags: ["a"], filter: { any: [{ field: "x" }] } },
  ],
  [
    { code: '{"a": 1}', extra: { n: "1" } },
    { code: '{"a": 1}', extra: { n: "1" } },
  ],
  [{ count: null, note: null }, { note: null }],
  [{ since: "2024-02-29T10:00:00Z" }, { since: new Date("2024-02-29T10:00:00Z") }],
  [{ total: "9007199254740993" }, { total: 9007199254740993n }],
  [{ content: { base64: "aGk=" } }, { content: Buffer.from("hi") }],
  [{ labels: { a: "1" } }, { labels: new Map([["a", 1]]) }],
])("%j reaches the SDK as its types ask", async (args, expected) => {
  expect(await received(args)).toEqual([expected]);
});

test.each([
  [{ count: "many" }, 'count: expected number, got the string "many"'],
  [{ count: "" }, 'count: expected number, got the string ""'],
  [{ count: "9007199254740993" }, "count: this number is too large to be exact"],
  [{ code: 7 }, "code: expected string, got the number 7"],
  [{ state: "opne" }, 'did you mean "open"'],
  [{ cuont: 1 }, 'cuont: unknown key (did you mean "count"?)'],
  [{ filter: { any: [{}, { field: 1 }] } }, "filter.any[1].field: expected string, got the number 1"],
  [{ payment: { kind: "bank" } }, "payment.iban: required"],
  [{ since: "2023-02-30" }, "since: expected an ISO 8601 date"],
  [{ content: { base64: "not base64!" } }, "content: expected"],
  [{ extra: '{"a": {"__proto__": {}}}' }, "extra.a.__proto__: refused"],
  [{ constructor: 1 }, "constructor: unknown key"],
  [{ filter: '{"any":['.repeat(200) + "]}".repeat(200) }, "levels deep"],
])("refuses bad argument %#, and says where and why", async (args, message) => {
  const { error } = await (await serveShop()).call("shop.orders.list", args);
  expect(error).toMatchObject({ code: "invalid_arguments", message: expect.stringContaining(message) });
  expect(seen.calls).toEqual([]);
});

test("accepts a renamed key under both its listed and its declared spelling", async () => {
  const { data } = await (await serveShop()).describe("shop.orders.list");
  const listed = Object.keys(data.inputSchema.properties).find((key) => key.startsWith("top"));
  expect(await received({ [listed]: 1 })).toEqual([{ $top: 1 }]);
  expect(await received({ $top: 1 })).toEqual([{ $top: 1 }]);
});

test("uses the overload that accepts the arguments, and reports on the closest when none does", async () => {
  expect(await received({ id: "4" }, "shop.orders.get")).toEqual([4]);
  expect(await received({ id: null, reference: "r", region: "eu" }, "shop.orders.get")).toEqual(["r", "eu"]);
  const { error } = await (await serveShop()).call("shop.orders.get", { reference: "r" });
  expect(error.message).toMatch(/^region: required/);
});

test("calls a method that answers through a callback", async () => {
  const server = await serveShop();
  expect(await server.call("shop.orders.getLegacy", { id: 3 })).toEqual({ data: { id: 3 } });
  expect((await server.call("shop.orders.getLegacy", { id: 0 })).error).toMatchObject({ message: "No id" });
});

test("calls the plain functions of date-fns and node:os", async () => {
  const server = await serve({ sdks: [{ name: "dates", module: "date-fns" }, "node:os"] });
  const later = await server.call("dates.addHours", { date: "2024-01-31T00:00:00Z", amount: "2" });
  expect(later).toEqual({ data: "2024-01-31T02:00:00.000Z" });
  expect(await server.call("os.platform")).toEqual({ data: process.platform });
});
