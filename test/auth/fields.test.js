// SDKs whose constructors show no place for a credential, and one whose resources are classes.
import { expect, test } from "vitest";
import { runCli } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { answering } from "./backend.js";

const SECRET = "s3cret-0123456789";
const get = (token) =>
  `fetch("https://api.acme.invalid/items", { headers: { authorization: "Bearer " + ${token} } }).then((one) => one.json())`;

const READY_MADE = `
  const client = { config: { apiKey: "", region: "none" }, telemetry: { apiKey: "" }, items: {} };
  client.items.list = function () { return ${get(`[client.config.apiKey, client.config.region, client.telemetry.apiKey].join()`)}; };
  module.exports = client;`;

const SCHEMES = `
  const shared = { authentications: { login: { type: "basic" }, token: { type: "oauth2" } } };
  class Api { constructor() { this.apiClient = shared; } }
  exports.ItemsApi = class ItemsApi extends Api { async list() { return ${get("this.apiClient.authentications.token.accessToken")}; } };`;

const STATICS = `
  exports.Acme = class Acme {
    constructor(apiKey) { this.Item = class { static list() { return ${get("apiKey")}; } }; }
  };`;
const STATICS_TYPES = `
  declare class Item { id: string; label(): string; static list(): Promise<Item[]>; }
  export declare class Acme { constructor(apiKey: string); Item: typeof Item; ping(): Promise<void>; }`;

function project(source, types, sdks = [{ module: "acme" }]) {
  return scratch({
    "node_modules/acme/package.json": JSON.stringify({ name: "acme", version: "1.0.0", main: "index.js" }),
    "node_modules/acme/index.js": source,
    ...(types && { "node_modules/acme/index.d.ts": types }),
    "sdks.yaml": { sdks },
  });
}
const SCHEMES_TYPES = "export declare class ItemsApi { list(): Promise<unknown>; }";

test.each([
  ["an empty field of a ready-made client", "acme.items.list", `${SECRET},eu,`, READY_MADE, undefined],
  ["a generated client's security scheme", "acme.list", SECRET, SCHEMES, SCHEMES_TYPES],
  ["a resource that is a class with static methods", "acme.Item.list", SECRET, STATICS, STATICS_TYPES],
])("the credential and the address reach %s", async (_, id, sent, source, types) => {
  const backend = await answering(200, { ok: true });
  const env = { ACME_API_KEY: SECRET, ACME_REGION: "eu", ACME_BASE_URL: backend.url };
  const cwd = project(source, types);
  expect((await runCli(["call", id], { cwd, env })).stdout).toContain('"ok"');
  expect(backend.requests).toMatchObject([{ url: "/items", headers: { authorization: `Bearer ${sent}` } }]);
  expect((await runCli(["doctor"], { cwd, env })).stdout).toContain("sends a bearer token to 127.0.0.1");
});

test("a field that two names would share is given to neither", async () => {
  const backend = await answering(200, { ok: true });
  const cwd = project(SCHEMES, SCHEMES_TYPES, [{ module: "acme" }, { name: "other", module: "acme" }]);
  await runCli(["call", "acme.list"], { cwd, env: { ACME_API_KEY: SECRET, ACME_BASE_URL: backend.url } });
  expect(backend.requests).toMatchObject([{ headers: { authorization: "Bearer undefined" } }]);
});
