import { expect, onTestFinished, test } from "vitest";
import { sendJson } from "../../support/http-server.js";
import { startOAuth2 } from "../../support/oauth2.js";
import { backend, described, serve, text } from "./serve.js";

const KEY = "yard-key-123456";
const key = (place, name) => ({ type: "apiKey", in: place, name });
const secured = (securitySchemes, paths = { "/me": { get: {} }, "/open": { get: { security: [] } } }) =>
  described(paths, {
    components: { securitySchemes },
    security: [Object.fromEntries(Object.keys(securitySchemes).map((id) => [id, ["boats"]]))],
  });
const echo = ({ url, headers }, response) => sendJson(response, 200, { heard: JSON.stringify([url, headers]) });

test.each([
  ["a header", key("header", "X-Key"), { headers: { "x-key": KEY } }],
  ["the query", key("query", "k"), { url: `/me?k=${KEY}` }],
  ["a cookie", key("cookie", "sid"), { headers: { cookie: `sid=${KEY}` } }],
  ["a bearer header", { type: "http", scheme: "Bearer" }, { headers: { authorization: `Bearer ${KEY}` } }],
  [
    "Swagger's bearer header",
    { ...key("header", "Authorization"), description: "Bearer <token>" },
    { headers: { authorization: `Bearer ${KEY}` } },
  ],
])("a key goes into %s, is redacted, and stays off an open operation", async (_, scheme, sent) => {
  const yard = await serve(secured({ main: scheme }), { env: { YARD_API_KEY: KEY }, handle: echo });
  expect((await yard.call("yard.getMe")).data.heard).not.toContain(KEY);
  expect(yard.last()).toMatchObject(sent);
  await yard.call("yard.getOpen");
  expect(JSON.stringify(yard.last())).not.toContain(KEY);
});

test("two schemes at once are filled by a pair and a key, which no argument has to give", async () => {
  const paths = { "/me": { get: { parameters: [{ name: "k", in: "query", required: true, schema: text }] } } };
  const env = { YARD_USERNAME: "ada", YARD_PASSWORD: "open-sesame", YARD_API_KEY: KEY };
  const yard = await serve(secured({ login: { type: "http", scheme: "basic" }, app: key("query", "k") }, paths), {
    env,
  });
  await yard.call("yard.getMe");
  expect(yard.last()).toMatchObject({
    url: `/me?k=${KEY}`,
    headers: { authorization: `Basic ${btoa("ada:open-sesame")}` },
  });
});

test("OAuth 2 client credentials are exchanged where the description says", async () => {
  const issuer = await startOAuth2();
  onTestFinished(issuer.close);
  const scheme = { type: "oauth2", flows: { clientCredentials: { tokenUrl: issuer.tokenUrl, scopes: {} } } };
  const yard = await serve(secured({ oauth: scheme }), { env: { YARD_CLIENT_ID: "id", YARD_CLIENT_SECRET: KEY } });
  await yard.call("yard.getMe");
  await yard.call("yard.getMe");
  expect(issuer.grants).toMatchObject([{ grant_type: "client_credentials", scope: "boats" }]);
  expect(yard.last().headers.authorization).toBe("Bearer access-1");
});

test("a redirect to another origin is followed without the key", async () => {
  const other = await backend();
  const handle = (_, response) => response.writeHead(302, { location: `${other.url}/there` }).end();
  const yard = await serve(secured({ main: key("header", "X-Key") }), { env: { YARD_API_KEY: KEY }, handle });
  expect(await yard.call("yard.getMe")).toEqual({ data: { ok: true } });
  expect(JSON.stringify(other.requests)).not.toContain(KEY);
});
