import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { serve } from "../executor/shop.js";
import { cliJson, runCli } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { answering, setEnv } from "./backend.js";
import { SHAPES, WRAPPER } from "./placement-shapes.js";

const SECRET = "s3cret-0123456789";
const folder = scratch(Object.fromEntries(Object.entries(SHAPES).map(([name, text]) => [`${name}/index.ts`, text])));
const sdkOf = (shape, more) => ({ name: "acme", module: join(folder, shape), ...more });
const basic = (user) => `Basic ${btoa(`${user}:${SECRET}`)}`;
const BEARER = { authorization: `Bearer ${SECRET}` };

function doctor(sdks, env, ...flags) {
  return runCli(["doctor", ...flags], { cwd: scratch({ "sdks.yaml": { sdks } }), env });
}

test.each([
  ["nested", { ACME_EMAIL: "ada@example.com", ACME_API_TOKEN: SECRET }, { authorization: basic("ada@example.com") }],
  ["nested", { ACME_TOKEN: SECRET }, BEARER],
  [
    "configured",
    { ACME_CLIENT_ID: "id-7", ACME_CLIENT_SECRET: SECRET },
    { "acme-client-id": "id-7", "acme-secret": SECRET },
  ],
  ["ignoring", { ACME_API_KEY: SECRET }, BEARER],
  ["callback", { ACME_TOKEN: SECRET }, BEARER],
  ["handler", { ACME_TOKEN: SECRET }, BEARER],
  ["front", { ACME_API_KEY: SECRET }, { authorization: basic("api") }],
  ["sockets", { ACME_KEY: SECRET }, BEARER],
])("the %s SDK connects with %o and an address, and sends one request", async (shape, env, headers) => {
  const backend = await answering(200, { ok: true });
  setEnv({ ...env, ACME_BASE_URL: backend.url });
  const server = await serve({ sdks: [sdkOf(shape)] });
  expect(await server.call("acme.listItems")).toEqual({ data: { ok: true } });
  expect(backend.requests).toMatchObject([{ url: "/items", headers }]);
});

test("classes that take a client share one, which keeps its own operations", async () => {
  const backend = await answering(200, { ok: true });
  setEnv({ ACME_API_KEY: SECRET, ACME_PROJECT_ID: "p1", ACME_BASE_URL: backend.url });
  const server = await serve({ sdks: [sdkOf("setters")] });
  await server.call("acme.Users.listItems");
  const built = globalThis.acmeBuilt;
  await server.call("acme.Teams.listItems");
  expect(globalThis.acmeBuilt).toBe(built);
  await server.call("acme.ping");
  expect(backend.requests).toMatchObject(Array(3).fill({ headers: { key: SECRET, project: "p1" } }));
});

test("a wrapper is given its dependency's client, connected", async () => {
  const cwd = scratch({ ...WRAPPER, "sdks.yaml": { sdks: [{ module: "acme", options: { port: "7" } }] } });
  const result = await cliJson(["call", "acme.getStatus"], { cwd, env: { ACME_HOST: "db", ACME_PASSWORD: SECRET } });
  expect(result).toEqual({ data: { host: "db", port: 7, length: SECRET.length, connected: true } });
});

test("rehearsals pass no rate limit and leave no audit line, and the cache keeps their answer but no secret", async () => {
  const backend = await answering(200, { ok: true });
  setEnv({ ACME_API_KEY: SECRET, ACME_BASE_URL: backend.url });
  const [cache_dir, audit_log] = [scratch(), join(scratch(), "audit.jsonl")];
  const clientsBuilt = async () => {
    globalThis.acmeBuilt = 0;
    const server = await serve({ cache_dir, audit_log, sdks: [sdkOf("ignoring", { rate_limit: { per_minute: 1 } })] });
    expect(await server.call("acme.listItems")).toEqual({ data: { ok: true } });
    await server.close();
    return globalThis.acmeBuilt;
  };
  expect(await clientsBuilt()).toBeGreaterThan(1);
  expect(await clientsBuilt()).toBe(1);
  expect(backend.requests).toHaveLength(2);
  expect(existsSync(audit_log) && readFileSync(audit_log, "utf8").trim().split("\n")).toHaveLength(2);
  const memos = join(cache_dir, "memos");
  expect(
    readdirSync(memos)
      .map((name) => readFileSync(join(memos, name), "utf8"))
      .join(),
  ).not.toContain(SECRET);
});

test("a call that is turned away says that its credential was not sent", async () => {
  const backend = await answering(401);
  setEnv({ ACME_API_KEY: SECRET, ACME_BASE_URL: backend.url });
  const { error } = await (await serve({ sdks: [sdkOf("deaf")] })).call("acme.listItems");
  expect(error).toMatchObject({
    code: "auth",
    hint: expect.stringContaining("ACME_API_KEY is set, but Acme sends no"),
  });
});

test("doctor says what each SDK sends, with no network, and fails for a credential that is not sent", async () => {
  const sdks = ["fixed", "signsIn", "posting", "deaf"].map((shape) => sdkOf(shape, { name: shape.toLowerCase() }));
  const keys = { FIXED_API_KEY: SECRET, POSTING_API_KEY: SECRET, DEAF_API_KEY: SECRET };
  const { code, stdout } = await doctor(sdks, { ...keys, SIGNSIN_CLIENT_ID: "id-7", SIGNSIN_CLIENT_SECRET: SECRET });
  expect(stdout).toContain("sends a bearer token to api.acme.invalid");
  expect(stdout).toContain("sends its credential in the body, in a request for a token, to login.acme.invalid");
  expect(stdout).toContain("sends its credential in the body to api.acme.invalid");
  expect(stdout.match(/^- .*/gm)).toEqual([expect.stringMatching(/DEAF_API_KEY is set, but .*"\$\{DEAF_API_KEY\}"/)]);
  expect(code).toBe(1);
});

test("only doctor --live lets the read through", async () => {
  const backend = await answering(401);
  const env = { ACME_TOKEN: SECRET, ACME_BASE_URL: backend.url };
  expect((await doctor([sdkOf("callback")], env)).code).toBe(0);
  expect(backend.requests).toEqual([]);
  const live = await doctor([sdkOf("callback")], env, "--live");
  expect(live).toMatchObject({ code: 1, stdout: expect.stringContaining("acme.listItems got status 401") });
  expect(backend.requests).toHaveLength(1);
});
