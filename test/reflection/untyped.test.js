import { expect, test } from "vitest";
import { serveShape } from "./serve-shape.js";

test("JSDoc gives types, descriptions and callbacks", async () => {
  const sdk = await serveShape("jsdoc", { options: { branch: "east" } });
  expect(sdk.warnings.join()).toContain("come from its JSDoc");
  expect((await sdk.describe("findBooks")).inputSchema).toMatchObject({
    properties: { author: { type: "string", description: "Who wrote it." }, year: { type: "number" } },
    required: ["author"],
  });
  expect(await sdk.call("findBooks", { author: "a" })).toEqual([{ author: "a", branch: "east" }]);
  expect(await sdk.call("getDueDate", { isbn: "1" })).toBe("1+14");
  expect(await sdk.call("getTitle", { isbn: "1" })).toBe("title 1");
  expect(await sdk.call("getLatest", { years: [1, 3] })).toBe(3);
});

test("an ES5 constructor is a client, with its resources and without its emitter", async () => {
  const sdk = await serveShape("prototypes", { options: { host: "h" } });
  expect(sdk.warnings.join()).toContain("no types or JSDoc");
  expect(sdk.ids).toEqual(["getStatus", "users.get"]);
  expect(await sdk.call("users.get", { id: 1 })).toEqual({ id: 1, host: "h" });
});

test("resources that a constructor attaches in a loop are found", async () => {
  const sdk = await serveShape("attached", { options: { region: "eu" } });
  expect(sdk.ids).toEqual(["items.get", "items.list", "orders.get", "orders.list", "ping"]);
  expect(await sdk.call("orders.get", { id: 1 })).toBe("eu/orders/1");
  expect(await sdk.call("items.list", { options: { color: "red" } })).toEqual({ page: 1, filters: { color: "red" } });
});

test("a UMD wrapper is seen through", async () => {
  const sdk = await serveShape("umd");
  expect(sdk.ids).toEqual(["box", "max", "min", "total"]);
  expect(await sdk.call("total", { args: [1, 2] })).toBe(3);
  expect(await sdk.call("box", { width: 2, height: 3 })).toBe(6);
});

test("one export made in a loop is kept beside the many that the source shows", async () => {
  const sdk = await serveShape("loop");
  expect(await sdk.call("floor", { value: 1.5 })).toBe(1);
  expect(await sdk.call("greet", { name: "a", options: { greeting: "Hi" } })).toBe("Hi a");
  expect(await sdk.call("getLater", { id: 4 })).toBe(4);
  expect((await sdk.describe("repeat")).inputSchema.properties.times).toMatchObject({ default: 2 });
});
