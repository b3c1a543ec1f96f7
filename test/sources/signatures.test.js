import { expect, test } from "vitest";
import { serveShape } from "./serve-shape.js";

test.for([
  ["find", { id: 1 }, "[1]"],
  ["find", { name: "a", exact: true }, '["a",true]'],
  ["find", { tag: "t" }, '[{"tag":"t"}]'],
  ["read", { key: "k" }, "value of k"],
  ["pair", {}, [1, 2]],
  ["echo", { value: { a: [1] } }, { a: [1] }],
  ["sum", { label: "=", numbers: [1, 2] }, "=3"],
  ["move", { point: [1, 2], speed: 3 }, [[1, 2], [3]]],
  ["area", { kind: "square", side: 3 }, 9],
  ["both", { id: "a", note: "b" }, { id: "a", note: "b" }],
  ["patch", { id: "a", name: "b" }, { id: "a", changes: { name: "b" } }],
  ["flags", { red: true }, { red: true }],
  ["count", { name: "a", children: [{ name: "b", children: [{ name: "c" }] }] }, 3],
  ["store", { value: [{ a: [null] }] }, [{ a: [null] }]],
  ["paint", { color: "red", level: 1, mode: 2 }, ["red", 1, 2]],
  ["tally", { scores: { a: 1 } }, { a: 1 }],
  [
    "natives",
    { when: "2020-05-01", big: "9007199254740993", link: "http://localhost/a", bytes: { base64: "AAE=" } },
    [2020, "9007199254740994", "localhost", 2],
  ],
  ["collections", { tags: ["a", "b"], sizes: { a: 5 } }, [2, 5]],
  ["greet", { name: "a" }, "Hello a"],
  ["spread", { left: 1 }, 3],
  ["maybe", { note: null }, ["none", null]],
  ["configured", {}, { name: "x" }],
  ["configured", { name: "y" }, { name: "y" }],
])("%s takes %j", async ([id, args, data]) => {
  expect(await (await serveShape("signatures")).call(id, args)).toEqual(data);
});

test.for([
  ["pick", { key: "c" }],
  ["move", { point: [1], speed: 3 }],
  ["area", { kind: "circle", side: 3 }],
  ["count", { name: "a", children: [{ name: "b", children: [{}] }] }],
  ["paint", { color: "red", level: 5 }],
  ["tally", { scores: { a: "many" } }],
  ["configured", { timeout: 1 }],
])("%s refuses %j", async ([id, args]) => {
  expect(await (await serveShape("signatures")).call(id, args)).toMatchObject({ error: { code: "invalid_arguments" } });
});

test("a callback's error is the call's error", async () => {
  const { error } = await (await serveShape("signatures")).call("read", { key: "bad" });
  expect(error.message).toContain("no such key");
});

test("a description names an enum's numbers, defaults and deprecations", async () => {
  const sdk = await serveShape("signatures");
  expect((await sdk.describe("paint")).inputSchema.properties.level.description).toBe("0 = Low, 1 = High.");
  expect((await sdk.describe("greet")).inputSchema.properties.greeting.default).toBe("Hello");
  expect(JSON.stringify(await sdk.describe("hail"))).toMatch(/deprecated/i);
});

test("twins are folded, and internals are not operations", async () => {
  const sdk = await serveShape("signatures");
  expect(sdk.ids.filter((id) => /HttpInfo|debugDump|secret|hidden|close|each/.test(id))).toEqual([]);
  expect(await sdk.call("getUserWithHttpInfo", { id: "1" })).toEqual({ id: "1" });
});
