import { once } from "node:events";
import { createServer as createTcpServer } from "node:net";
import { fileURLToPath } from "node:url";
import { afterAll, beforeEach, expect, test } from "vitest";
import { createServer } from "../../dist/index.js";

const received = [];
const service = createTcpServer({ allowHalfOpen: true }, (socket) =>
  socket.once("data", (line) => {
    received.push(String(line));
    socket.end(JSON.stringify(String(line) === "EXISTS missing" ? false : "answer"));
  }),
).listen(0, "127.0.0.1");
await once(service, "listening");
const module = fileURLToPath(new URL("../fixtures/safety/depot", import.meta.url));
const server = await createServer({ sdks: [{ name: "depot", module, options: { port: service.address().port } }] });
beforeEach(() => void received.splice(0));
afterAll(async () => {
  await server.close();
  service.close();
});

test.each([
  ["vault.list", { name: "missing" }, 'the step vault sends "CREATE"'],
  ["campaign.getKey", { value: "me" }, 'the step campaign sends "GRANT"'],
  ["blob.size", { id: "1" }, 'the step blob sends "BEGIN"'],
  ["snapshot.count", { table: "a" }, "held until its rollback()"],
  ["migrations.list", {}, 'its source runs "create table"'],
])("%s is a write, for what it does on the way", async (id, args, reason) => {
  const { error } = await server.call(`depot.${id}`, args);
  expect(error).toMatchObject({ code: "denied", message: expect.stringContaining(reason) });
  expect(received).toEqual([]);
});

test("reads a store that exists, and does not make one that is missing", async () => {
  expect(await server.call("depot.shelf.get", { name: "kept", key: "a" })).toEqual({ data: "answer" });
  expect((await server.call("depot.shelf.get", { name: "missing", key: "a" })).error.message).toContain("no store");
  expect(received).toEqual(["EXISTS kept", "GET kept a", "EXISTS missing"]);
});

test.each([
  ["topic.describe", { name: "a" }],
  ["migrations.status", {}],
])("%s is still a read", async (id, args) => {
  expect(await server.call(`depot.${id}`, args)).toEqual({ data: "answer" });
});
