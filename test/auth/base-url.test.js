import { join } from "node:path";
import { expect, test } from "vitest";
import { serve } from "../executor/shop.js";
import { runCli } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { answering, setEnv } from "./backend.js";

const SECRET = "s3cret-0123456789";
const AUTH = `{ authorization: "Bearer " + this.options.apiKey }`;
const client = (body, { imports = "", options = "", method = "listItems" } = {}) => `${imports}
export class Acme {
  constructor(private options: { apiKey: string; ${options} }) {}
  async ${method}(): Promise<unknown> { ${body} }
}`;
const fetching = (url, init = `headers: ${AUTH}`) => `(await fetch(${url}, { ${init} })).json()`;
const secure = (headers) =>
  client(
    `const hostname = new URL(this.options.apiEndpoint ?? "https://api.acme.invalid").hostname;
    return new Promise((resolve, reject) => {
      const options = { hostname, port: 443, path: "/v2/items?a=1", agent: new https.Agent(), headers: ${headers} };
      https.get(options, (response) => resolve(json(response))).on("error", reject);
    });`,
    {
      imports: `import https from "node:https"; import { json } from "node:stream/consumers";`,
      options: "apiEndpoint?: string",
    },
  );
const ITEMS = `"https://api.acme.invalid/v2/items?a=1"`;
const SHAPES = {
  fetch: client(`try { return await ${fetching(ITEMS)}; } catch (e) { console.error("acme failed"); throw e; }`),
  https: secure(AUTH),
  // It throws at a plain address, and so shows nothing.
  listed: secure(`["Host", hostname, "authorization", "Bearer " + this.options.apiKey]`)
    .replaceAll("apiEndpoint", "baseUrl")
    .replace("const hostname", `if (this.options.baseUrl?.startsWith("http:")) throw new Error("HTTPS only"); $&`),
  signed: client(`return ${fetching(ITEMS, `headers: { authorization: "HMAC " + "ab12".repeat(10) }`)};`),
  writing: client(`return ${fetching(ITEMS, `method: "POST"`)};`, { method: "createItem" }),
  signsIn: client(
    `await ${fetching(`"https://login.acme.invalid/oauth/token"`, `method: "POST", body: new URLSearchParams({ grant_type: "client_credentials", client_secret: this.options.apiKey })`)};
    return ${fetching(ITEMS)};`,
  ),
  optional: client(`return ${fetching(`(this.options.serverUrl ?? "https://api.acme.invalid") + "/items"`)};`, {
    options: "serverUrl?: string",
  }),
};
const folder = scratch(Object.fromEntries(Object.entries(SHAPES).map(([name, text]) => [`${name}/index.ts`, text])));
const sdkOf = (shape, more) => ({ name: "acme", module: join(folder, shape), ...more });

async function served(shape, more, prefix = "") {
  const backend = await answering(200, { access_token: "minted-0123456789" });
  setEnv({ ACME_API_KEY: SECRET, ACME_BASE_URL: backend.url + prefix });
  const sdk = sdkOf(shape, typeof more === "function" ? more(backend) : more);
  return { backend, server: await serve({ sdks: [sdk] }) };
}

test.each([
  ["fetch", "/gateway/", "/gateway/v2/items?a=1"],
  ["fetch", "/v2", "/v2/items?a=1"],
  ["https", "/gateway", "/gateway/v2/items?a=1"],
  ["listed", "", "/v2/items?a=1"],
])("the wire moves the %s SDK to a base URL with the path '%s'", async (shape, prefix, url) => {
  const { backend, server } = await served(shape, {}, prefix);
  expect((await server.call("acme.listItems")).error).toBeUndefined();
  const headers = { host: new URL(backend.url).host, authorization: `Bearer ${SECRET}` };
  expect(backend.requests).toMatchObject([{ url, headers }]);
});

test("the host program's requests to the same origin are not moved", async () => {
  const usual = await answering(200, {});
  const module = scratch({ "index.ts": client(`return ${fetching(`"${usual.url}/items"`)};`) });
  const { backend, server } = await served("", { module });
  await server.call("acme.listItems");
  await fetch(`${usual.url}/own`);
  expect(backend.requests).toMatchObject([{ url: "/items" }]);
  expect(usual.requests).toMatchObject([{ url: "/own" }]);
});

test("allowed_hosts judges where a request is moved to", async () => {
  const { backend, server } = await served("fetch", { allowed_hosts: ["api.acme.invalid"] });
  expect((await server.call("acme.listItems")).error).toMatchObject({ code: "denied" });
  expect(backend.requests).toEqual([]);
});

test.each([
  ["signed", {}, "listItems", "Its requests are signed"],
  ["writing", { allow_mutating: true }, "createItem", "show no option for an address"],
  ["signsIn", {}, "listItems", "Unset ACME_BASE_URL"],
  ["optional", { auth: "none", options: { apiKey: "k" } }, "listItems", 'options: { serverUrl: "${ACME_BASE_URL}" }'],
])("the %s SDK is stopped, where it would ignore the base URL", async (shape, more, method, words) => {
  const { error } = await (await served(shape, more)).server.call(`acme.${method}`);
  expect(error.message).toMatch(/ACME_BASE_URL is set, but .* would send to api\.acme\.invalid/);
  expect(`${error.message} ${error.hint}`).toContain(words);
});

test("the oauth2 plugin gives the base URL to the client's option", async () => {
  const { backend, server } = await served("optional", ({ url }) => ({
    auth: { plugin: "oauth2", token_url: `${url}/token`, client_id: "id", client_secret: SECRET },
  }));
  await server.call("acme.listItems");
  expect(backend.requests).toMatchObject([{ url: "/token" }, { url: "/items" }]);
});

test("the aws plugin takes the base URL as its endpoint", async () => {
  const backend = await answering(403);
  setEnv({ QUEUES_BASE_URL: backend.url });
  const auth = { plugin: "aws", region: "us-east-1", access_key_id: "AKIDEXAMPLE", secret_access_key: SECRET };
  await (await serve({ sdks: [{ name: "queues", module: "@aws-sdk/client-s3", auth }] })).call("queues.listBuckets");
  expect(backend.requests[0].headers.authorization).toContain("AKIDEXAMPLE");
});

test("doctor says that requests are moved, and the SDK's log of the rehearsal is not shown", async () => {
  const { url } = await answering(200);
  const cwd = scratch({ "sdks.yaml": { sdks: [sdkOf("fetch")] } });
  const { code, stdout, stderr } = await runCli(["doctor"], { cwd, env: { ACME_API_KEY: SECRET, ACME_BASE_URL: url } });
  expect(stdout).toContain(`a bearer token to ${new URL(url).host}, moved there from api.acme.invalid`);
  expect(stderr).not.toContain("acme failed");
  expect(code).toBe(0);
});
