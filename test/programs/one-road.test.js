import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sendJson } from "../support/http-server.js";
import { scratch } from "../support/scratch.js";
import { serveCourier } from "../wire/courier.js";
import { serveStore } from "./store.js";

const order = (id) => `courier.createOrder({ id: "${id}" })`;
const done = (outcome) => ({ operation: "courier.createOrder", outcome });
const WRITE = { write: true };

test("a write needs both a program that may write and a policy that permits it", async () => {
  const permitted = await serveStore();
  expect((await permitted.run(`await ${order("a")}`)).error.code).toBe("denied");
  expect(permitted.lines()).toEqual([]);

  const { run, lines } = await serveStore({ sdk: { allowMutating: false } });
  expect(await run(`await ${order("a")}`, WRITE)).toMatchObject({
    error: { code: "denied" },
    writes: [done("denied")],
  });
  expect(lines()).toEqual([]);
});

test("the wire holds a program's read to being one", async () => {
  const { server, lines } = await serveCourier((send) => send("/reports", { method: "DELETE" }));
  const { error } = await server.run('await courier.getReport({ id: "r1" })');
  expect(error).toMatchObject({ code: "denied", message: expect.stringContaining("DELETE") });
  expect(lines()).toEqual([]);
});

test("a failure lists the writes before it, and each call is audited", async () => {
  const auditLog = join(scratch(), "audit.jsonl");
  const { run, server } = await serveStore({ config: { auditLog } });
  const result = await run(`await ${order("a")};\nawait ${order("missing")};\nawait ${order("c")};`, WRITE);
  expect(result).toMatchObject({ error: { code: "not_found" }, calls: 2, writes: [done("ok"), done("not_found")] });
  await server.close();
  const audited = readFileSync(auditLog, "utf8").trim().split("\n");
  expect(audited.map((line) => JSON.parse(line)).filter(({ outcome }) => outcome)).toMatchObject(result.writes);
});

test("in a dry run, reads run and writes are listed with their arguments", async () => {
  const { run, lines } = await serveStore();
  const code = 'const { id } = await courier.getReport({ id: "r1" }); await courier.createOrder({ id }); return id';
  expect(await run(code, { write: true, dryRun: true })).toEqual({
    data: "r1",
    dryRun: true,
    calls: 2,
    writes: [{ ...done("dry_run"), arguments: { id: "r1" } }],
  });
  expect(lines()).toEqual(["GET /getReport/r1"]);
});

test("calls run side by side, within the SDK's limit", async () => {
  const held = [];
  let most = 0;
  const handle = (_, response) => {
    most = Math.max(most, held.push(response));
    if (held.length === 3) setTimeout(() => held.splice(0).forEach((one) => sendJson(one, 200, {})), 20);
  };
  const { run } = await serveStore({ handle, sdk: { maxConcurrency: 3 } });
  const { data } = await run(
    'return Promise.all([..."abcdef"].map((id) => courier.getReport({ id }, { select: "id" })))',
  );
  expect([data.join(""), most]).toEqual(["abcdef", 3]);
});

test("what a program leaves waiting is never sent, and a write under way is seen to its end", async () => {
  const handle = ({ url }, response) =>
    setTimeout(() => sendJson(response, url.endsWith("missing") ? 404 : 200, {}), url.endsWith("/a") ? 400 : 0);
  const { run, lines, read } = await serveStore({ handle, sdk: { maxConcurrency: 2 } });
  const forgotten = await run(`${order("x")}; return 1`, WRITE);
  expect(forgotten).toMatchObject({
    data: 1,
    writes: [],
    notice: expect.stringMatching(/without waiting for 1 of its/),
  });

  const serial = await serveStore({ handle, sdk: { maxConcurrency: 1 } });
  await serial.read();
  const code = `${order("a")}; ${order("b")}; await new Promise((go) => setTimeout(go, 200)); throw new Error("Stop")`;
  const { writes } = await serial.run(code, WRITE);
  await Promise.all([read(), serial.read()]);
  expect(writes[0]).toEqual(done("ok"));
  expect(writes.slice(1).map(({ outcome }) => outcome)).not.toContain("ok");
  expect([...lines(), ...serial.lines()].filter((line) => line.startsWith("POST"))).toEqual(["POST /createOrder/a"]);
});

test("an answer comes whole, though it is longer than a result may be", async () => {
  const answers = { all: () => Array.from({ length: 3000 }, (_, id) => ({ id, text: "x".repeat(100) })) };
  const count = (options) => `return (await courier.getReport({ id: "all" }${options})).length`;
  const roomy = await serveStore({ answers, config: { maxPaginationItems: 5000 } });
  expect((await roomy.run(count(""))).data).toBe(3000);
  expect((await roomy.run(count(", { limit: 7 }"))).data).toBe(7);
});

const confirming = (answers) => serveStore({ answers, config: { confirm: "writes" } });

test("confirmation asks once, for all of the writes, and a refusal sends none", async () => {
  const { run, lines } = await confirming();
  const code = `await Promise.all([${order("a")}, courier.createOrder({ id: String(Date.now() + Math.random()) })])`;
  expect((await run(code, { write: true, confirm: () => false })).error.code).toBe("denied");
  expect((await run(code, WRITE)).error.message).toMatch(/this client cannot ask/);
  expect(lines()).toEqual([]);

  const asked = [];
  const result = await run(code, { write: true, confirm: ({ message }) => asked.push(message) > 0 });
  expect(result.writes).toEqual([done("ok"), done("ok")]);
  expect(asked).toEqual([expect.stringContaining('2 × courier.createOrder (write)\n\ncourier.createOrder id: "a"')]);
  expect(lines()).toHaveLength(2);
});

test.each([
  ["other arguments", "await courier.createOrder({ id: `o${n}` })", []],
  ["once more", `for (let i = 0; i < n; i++) await ${order("a")}`, ["POST /createOrder/a"]],
])("a write that is not in the approved plan is denied: %s", async (_, write, sent) => {
  let n = 0;
  const { run, lines } = await confirming({ r1: () => ({ n: ++n }) });
  const code = `const { n } = await courier.getReport({ id: "r1" }); ${write}`;
  const { error } = await run(code, { write: true, confirm: () => true });
  expect(error).toMatchObject({ code: "denied", message: expect.stringMatching(/not in the plan/) });
  expect(lines().filter((line) => line.startsWith("POST"))).toEqual(sent);
});
