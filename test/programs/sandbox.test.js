import { setMaxListeners } from "node:events";
import { expect, test } from "vitest";
import { serveStore } from "./store.js";

test("the guest reaches no process, file, network or module, by any object that it is given", async () => {
  const { run } = await serveStore();
  const { data } = await run(`
    const given = [courier, call, console.log, setTimeout, URL, await courier.getReport({ id: "r1" })];
    given.push(await courier.getReport({ id: "missing" }).catch((error) => error));
    const names = "[typeof process, typeof require, typeof fetch, typeof std, typeof os, typeof WebAssembly].join()";
    const seen = given.map((one) => Object.getPrototypeOf(one).constructor.constructor("return " + names)());
    return [...new Set(seen), await import("node:fs").then(() => "imported", () => "refused")];`);
  expect(data).toEqual([Array(6).fill("undefined").join(), "refused"]);
});

test("each run is fresh", async () => {
  const { run } = await serveStore();
  await run("globalThis.left = 1; Array.prototype.map = () => 2; JSON.stringify = () => '3'");
  expect((await run("return [typeof left, [1].map((one) => one)]")).data).toEqual(["undefined", [1]]);
});

test("data is redacted before it enters, so a secret cannot be spelled out", async () => {
  const answers = { r1: () => ({ password: "hunter2-hunter2", note: "the key is courier-api-key" }) };
  const { run } = await serveStore({ answers });
  const { data } = await run('return [...JSON.stringify(await courier.getReport({ id: "r1" }))].join(" ")');
  expect(data.replaceAll(" ", "")).toBe('{"password":"***REDACTED***","note":"thekeyis***REDACTED***"}');
  const selected = await run('return courier.getReport({ id: "r1" }, { select: "reverse(password)" })');
  expect(selected.data).toBe("***DETCADER***");
});

test.each([
  ["time", "for (;;);", "timeout", /did not finish in 1 s/],
  ["time in a regular expression", '/^(a+)+$/.test("a".repeat(60) + "b")', "timeout", /did not finish/],
  ["calls", 'for (;;) await courier.getReport({ id: "r1" }).catch(() => {})', "invalid_arguments", /more than 3 calls/],
  ["memory", "const all = []; for (;;) all.push(new Uint8Array(1e6))", "invalid_arguments", /out of memory.* 16 MB/],
  ["logs", 'for (;;) console.log("x".repeat(1000))', "invalid_arguments", /logged over 20000 characters/],
  ["the result", 'return "x".repeat(50000)', "invalid_arguments", /result has 50002 characters/],
  ["code", "//" + "x".repeat(100_000), "invalid_arguments", /longer than 100000 characters/],
])("the limit on %s gives a clear error, and the server goes on", async (_, code, errorCode, message) => {
  const timeoutSeconds = errorCode === "timeout" ? 1 : 60;
  const { run, read, requests } = await serveStore({
    config: { programs: { timeoutSeconds, maxCalls: 3, maxMemoryMb: 16 } },
  });
  expect((await run(code)).error).toMatchObject({ code: errorCode, message: expect.stringMatching(message) });
  expect(requests.length).toBeLessThanOrEqual(3);
  expect((await read()).data).toEqual({ id: "r1" });
});

test("an endless loop holds up no other call or program, reports progress, and can be cancelled", async () => {
  const { run, read } = await serveStore();
  const cancel = new AbortController();
  const progress = [];
  let endless;
  await new Promise((resolve) => {
    endless = run("for (;;);", { signal: cancel.signal, onProgress: (message) => resolve(progress.push(message)) });
  });
  expect((await read()).data).toEqual({ id: "r1" });
  expect((await run("1 + 1")).data).toBe(2);
  cancel.abort();
  expect((await endless).error.message).toBe("The program was cancelled.");
  expect(progress[0]).toBe("0 calls so far");
});

test("runs at once are bounded", async () => {
  const { run } = await serveStore();
  const cancel = new AbortController();
  const { signal } = cancel;
  setMaxListeners(0, signal);
  const runs = Array.from({ length: 41 }, () => run("await new Promise((go) => setTimeout(go, 1e6))", { signal }));
  expect((await Promise.race(runs)).error.code).toBe("rate_limited");
  cancel.abort();
  await Promise.all(runs);
  expect((await run("1")).data).toBe(1);
});

test("programs: false turns them off", async () => {
  const { run } = await serveStore({ config: { programs: false } });
  expect((await run("1")).error).toMatchObject({ code: "denied", message: "Programs are turned off." });
});
