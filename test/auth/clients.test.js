import { expect, test, vi } from "vitest";
import { fixture, serve } from "../executor/shop.js";
import { cliJson } from "../support/cli.js";
import { startRedis } from "../support/redis.js";
import { scratch } from "../support/scratch.js";
import { forTest, setEnv } from "./backend.js";

const serveRedis = (options) => serve({ sdks: [{ name: "redis", module: "ioredis", options, allowMutating: true }] });
const greet = (server) => server.call("redis.get", { key: "greeting" });

test("a driver is connected, built again after a refused login, and closed at shutdown", async () => {
  const redis = await forTest(startRedis());
  setEnv({ REDIS_HOST: "127.0.0.1", REDIS_PORT: `${redis.port}`, REDIS_PASSWORD: "wrong" });
  const server = await serveRedis({});
  expect((await greet(server)).error).toMatchObject({ code: "auth", hint: expect.stringContaining("REDIS_PASSWORD") });
  setEnv({ REDIS_PASSWORD: redis.password });
  expect(await greet(server)).toEqual({ data: "hello" });
  await server.close();
  await vi.waitFor(() => expect(redis.sockets.size).toBe(0), 10_000);
});

test("a write is not sent again when the connection dies, and the next call has a new one", async () => {
  const redis = await forTest(startRedis());
  setEnv({ REDIS_URL: `redis://:${redis.password}@127.0.0.1:${redis.port}` });
  const server = await serveRedis({});
  expect((await server.call("redis.set", { key: "lost", value: "1" })).error.code).toBe("outcome_unknown");
  expect(await greet(server)).toEqual({ data: "hello" });
  expect(redis.commands.filter(([name]) => name === "set")).toHaveLength(1);
});

/** A constructor's parameters, what it should be given, and any other member of its class. */
const CONSTRUCTORS = {
  Nested: [
    "options: {auth: {token: string}, retry?: {limit?: number}}",
    [{ auth: { token: "k1" }, retry: { limit: 0 } }],
  ],
  Branded: ["acmeUrl: string, acmeKey: string", ["http://127.0.0.1", "k1"]],
  Headed: ["options?: {headers?: Record<string, string>}", [{ headers: { Authorization: "Bearer k1" } }]],
  Setter: ["options?: {maxAttempts?: number}", [{ maxAttempts: 1 }, "k1"], "setApiKey(key: string): void"],
  Untyped: ["options?: any", [{ apiKey: "k1" }]],
};

test("finds the credential's place, and the retry option, in constructors that it has never seen", async () => {
  const each = (write) => Object.entries(CONSTRUCTORS).map(write).join("\n");
  const module = scratch({
    "package.json": { name: "acme", type: "module", main: "index.js", types: "index.d.ts" },
    "index.js": each(
      ([name]) => `export class ${name} {
        #given; constructor(...given) { this.#given = given } setApiKey(key) { this.#given.push(key) }
        async get${name}() { return [...JSON.stringify(this.#given)] } }`,
    ),
    "index.d.ts": each(
      ([name, [parameters, , more = ""]]) =>
        `export class ${name} { constructor(${parameters}); get${name}(): Promise<string[]>; ${more} }`,
    ),
  });
  setEnv({ ACME_API_KEY: "k1", ACME_URL: "http://127.0.0.1" });
  const server = await serve({ sdks: [{ name: "acme", module, client: Object.keys(CONSTRUCTORS) }] });
  for (const [name, [, given]] of Object.entries(CONSTRUCTORS)) {
    const { data } = await server.call(`acme.${name}.get${name}`);
    expect(JSON.parse(data.join("")), name).toEqual(given);
  }
});

test("a ready-made instance is given its key, and under two names each has its own", async () => {
  const module = scratch({
    "package.json": { name: "mailer", main: "index.js", types: "index.d.ts" },
    "index.js": `module.exports = new (class { setApiKey(key) { this.key = key } async getSize() { return this.key.length } })()`,
    "index.d.ts": `declare class Mail { setApiKey(key: string): void; getSize(): Promise<number> }
      declare const mail: Mail; export = mail;`,
  });
  setEnv({ A_API_KEY: "1", B_API_KEY: "22" });
  expect(await (await serve({ sdks: [{ name: "a", module }] })).call("a.getSize")).toEqual({ data: 1 });
  const server = await serve({ sdks: ["a", "b"].map((name) => ({ name, module })) });
  const sizes = [];
  for (const name of "aba") sizes.push((await server.call(`${name}.getSize`)).data);
  expect(sizes).toEqual([1, 2, 1]);
});

test("a plugin comes from a module that the config names", async () => {
  const call = (auth) => {
    const cwd = scratch({
      "sdks.yaml": { sdks: [{ name: "shop", module: fixture("shop"), auth }] },
      "vault.mjs": `export default { name: "vault", createClient: (c) => c.construct({ apiKey: c.authOptions.path }) }`,
    });
    return cliJson(["call", "shop.reports.getSettings"], { cwd });
  };
  expect(await call({ plugin: "./vault.mjs", path: "abcd" })).toEqual({ data: { keyLength: 4 } });
  expect((await call("./valt.mjs")).error.message).toContain("./valt.mjs is not in");
});
