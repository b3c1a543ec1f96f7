import { expect, onTestFinished, test } from "vitest";
import { startHttpServer } from "../support/http-server.js";
import { scratch } from "../support/scratch.js";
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

test("a factory beside its class is one client, and its chains are followed", async () => {
  const sdk = await serveShape("untyped-factory");
  expect(sdk.ids).toEqual(["bucket.file.read", "getThing"]);
  expect(await sdk.call("bucket.file.read", { name: "a", path: "b" })).toBe("ab");
});

test("a transpiled default export keeps its function's name", async () => {
  const sdk = await serveShape("transpiled");
  expect(sdk.ids).toEqual(["shout", "whisper"]);
  expect(await sdk.call("shout", { text: "a" })).toBe("A");
});

test("a constructor that is tried during reflection cannot connect", async () => {
  const service = await startHttpServer((_request, response) => response.end());
  onTestFinished(() => service.close());
  const folder = scratch({
    "index.js": `module.exports = class Client {
      constructor() {
        const socket = require("net").connect(${new URL(service.url).port}, "127.0.0.1");
        for (const name of ["getSocket"]) this[name] = async () => socket.connecting;
        if (socket.connecting) this["get" + "Connected"] = async () => true;
        socket.destroy();
      }
    };`,
  });
  expect((await serveShape(folder)).ids).toEqual(["getSocket"]);
});
