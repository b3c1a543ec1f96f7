import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { serve } from "../executor/shop.js";
import { startRedis } from "./servers.js";

const BYTES = { base64: "3q2+7w==" };
const PATIENCE = { timeout: 10_000, interval: 50 };
let redis;
beforeAll(async () => void (redis = await startRedis()));
afterAll(() => redis.stop());

const untilBlocked = (count) =>
  vi.waitFor(async () => expect(await redis.ask("info clients")).toContain(`\nblocked_clients:${count}`), PATIENCE);

const DRIVERS = [
  {
    module: "ioredis",
    spell: (name) => name.toLowerCase(),
    block: ["call", { command: "blpop", args: ["none", "0"] }],
  },
  { module: "redis", spell: (name) => name, block: ["sendCommand", { args: ["blpop", "none", "0"] }] },
];

describe.each(DRIVERS)("$module", ({ module, spell, block }) => {
  async function connect(allowMutating = true, settings = {}) {
    vi.stubEnv("CACHE_URL", redis.url);
    const server = await serve({ sdks: [{ name: "cache", module, allowMutating, ...settings }] });
    return (name, args, options) => server.call(`cache.${name}`, args, options);
  }

  test("a read-only server runs what Redis flags as readonly, and nothing that it flags as a write", async () => {
    const call = await connect(false);
    await redis.ask("set word hello");
    expect(await call("type", { key: "word" })).toEqual({ data: "string" });
    expect(await call(spell("strLen"), { key: "word" })).toEqual({ data: 5 });
    expect(await call(spell("bitCount"), { key: "word" })).toEqual({ data: 21 });
    for (const name of ["getDel", "getEx", "getSet", "sort", "sPop", "xReadGroup", "geoRadius", "zRangeStore", "eval"])
      expect((await call(spell(name), { key: "word" })).error.code, name).toBe("denied");
  });

  test("a counter that the client has rounded says so", async () => {
    const call = await connect();
    await redis.ask("set counter 9007199254740992");
    expect((await call("incr", { key: "counter" })).truncated.hint).toContain("rounded");
    expect(await call("get", { key: "counter" })).toEqual({ data: "9007199254740993" });
    await redis.ask("del counter");
    expect(await call("incr", { key: "counter" })).toEqual({ data: 1 });
  });

  test("each command that the server flags has the effect of its flag", async () => {
    const server = await serve({ sdks: [{ name: "cache", module }] });
    const commands = JSON.parse(await redis.ask("--json command"));
    const operations = await server.list({ all: true });
    const effects = new Map(operations.map(({ id, effect }) => [id.toLowerCase(), effect]));
    const effectsOf = (flag) =>
      commands
        .filter(([, , flags]) => flags.includes(flag) && !flags.includes("noscript"))
        .map(([name]) => [name, effects.get(`cache.${name}`) ?? effects.get(`cache.${name.replaceAll("_", "")}`)])
        .filter(([, effect]) => effect);
    const [reads, writes] = [effectsOf("readonly"), effectsOf("write")];
    expect(Math.min(reads.length, writes.length)).toBeGreaterThan(70);
    expect(reads.filter(([, effect]) => effect !== "read")).toEqual([]);
    expect(writes.filter(([, effect]) => effect === "read")).toEqual([]);
  });

  test.runIf(module === "ioredis")("a command that the types lack is sent with its arguments", async () => {
    const call = await connect(false);
    // It is newer than Debian's Redis, whose answer shows what arrived. A newer one finds no such key.
    const { data, error } = await call("digest", { args: ["absent"] });
    expect(error?.message ?? String(data)).toMatch(/unknown command 'digest'.*'absent'|^null$/);
    expect((await call("delex", { args: ["absent"] })).error.code).toBe("denied");
  });

  test("scan gives each key once, and ends", async () => {
    const call = await connect(false);
    const keys = Array.from({ length: 250 }, (_, n) => `key${n}`);
    await redis.ask("flushall");
    await redis.ask(`mset ${keys.map((key) => `${key} 1`).join(" ")}`);
    const found = [];
    let cursor;
    do {
      const result = await call("scan", { cursor: "0" }, { limit: 70, cursor });
      found.push(...result.data);
      cursor = result.page.nextCursor;
    } while (cursor && found.length <= keys.length);
    expect(found.toSorted()).toEqual(keys.toSorted());
  });

  test("bytes go in and come out exactly, and text stays text", async () => {
    const call = await connect();
    expect(await call("set", { key: "bytes", value: BYTES })).toEqual({ data: "OK" });
    expect(await redis.ask("strlen bytes")).toBe("4");
    await call("set", { key: "text", value: "żółć" });
    expect((await call("get", { key: "bytes" })).data).toEqual(BYTES);
    if (module === "ioredis") expect((await call("getBuffer", { key: "bytes" })).data).toEqual(BYTES);
    expect(await call(spell("mGet"), { keys: ["bytes", "text", "none"] })).toEqual({ data: [BYTES, "żółć", null] });
    await call("set", { key: BYTES, value: "1" });
    expect((await call("scan", { cursor: "0" }, { limit: 500 })).data).toContainEqual(BYTES);
    await redis.ask("hset hash field value");
    expect(await call(spell("hGetAll"), { key: "hash" })).toEqual({ data: { field: "value" } });
  });

  test("a cancellation frees a blocked connection, and a read that waited behind it is answered", async () => {
    const call = await connect();
    await redis.ask("set word hello");
    const control = new AbortController();
    const blocked = call(...block, { signal: control.signal });
    await untilBlocked(1);
    const behind = call("get", { key: "word" });
    await untilBlocked(1);
    control.abort();
    expect((await blocked).error.code).toBe("outcome_unknown");
    expect(await behind).toEqual({ data: "hello" });
    await untilBlocked(0);
  });

  test("a read that blocks for ever times out, and the next call works", async () => {
    const call = await connect(false, { timeoutSeconds: 3 });
    await redis.ask("set word hello");
    const endless =
      module === "redis"
        ? { streams: { key: "events", id: "$" }, BLOCK: 0 }
        : { millisecondsToken: "BLOCK", milliseconds: 0, streamsToken: "STREAMS", args: ["events", "$"] };
    expect((await call(spell("xRead"), endless)).error.code).toBe("timeout");
    expect(await call("get", { key: "word" })).toEqual({ data: "hello" });
    await untilBlocked(0);
  });

  test("a write whose connection is dropped is not sent again", async () => {
    const call = await connect();
    const blocked = call(...block);
    await untilBlocked(1);
    await redis.ask("client kill type normal");
    expect((await blocked).error).toMatchObject({ code: "outcome_unknown", origin: "sdk" });
    expect(await call("set", { key: "word", value: "again" })).toEqual({ data: "OK" });
    await untilBlocked(0);
  });

  test("after a restart the next call works, unless it would go to another database", async () => {
    const [plain, moved] = [await connect(), await connect()];
    await plain("set", { key: "word", value: "hello" });
    expect((await moved("select", module === "redis" ? { db: 2 } : { index: 2 })).error).toBeUndefined();
    await redis.restart();
    expect(await plain("append", { key: "word", value: "!" })).toEqual({ data: 6 });
    expect((await moved("set", { key: "word", value: "other" })).error.message).toContain("the choice of database 2");
    expect(await redis.ask("get word")).toBe("hello!");
  });
});
