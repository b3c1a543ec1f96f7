import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { serve } from "../executor/shop.js";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { startOAuth2 } from "../support/oauth2.js";
import { scratch } from "../support/scratch.js";
import { answering, authorizations, forTest, setEnv } from "./backend.js";

/** Notion's client takes nothing but a fixed token. */
async function serveNotion(api, login, auth) {
  const oauth = { plugin: "oauth2", token_url: login.tokenUrl, client_id: "app", client_secret: "app-secret", ...auth };
  const options = { baseUrl: api.url, logLevel: "error" };
  const server = await serve({ sdks: [{ module: "@notionhq/client", options, auth: oauth, allowMutating: true }] });
  const read = () => server.call("notion.users.me");
  return { server, read, readMany: () => Promise.all(Array.from({ length: 10 }, read)) };
}

function passAnHour() {
  vi.setSystemTime(Date.now() + 3_600_000);
  onTestFinished(() => vi.useRealTimers());
}

test("client credentials: one token however many calls wait, and one more when it expires", async () => {
  const [api, login] = await Promise.all([answering(200), forTest(startOAuth2())]);
  setEnv({ NOTION_API_KEY: "not-this-one" });
  const { readMany } = await serveNotion(api, login, { scope: ["read", "write"] });
  await readMany();
  passAnHour();
  await readMany();
  expect(authorizations(api)).toEqual([...Array(10).fill("Bearer access-1"), ...Array(10).fill("Bearer access-2")]);
  const grant = {
    grant_type: "client_credentials",
    scope: "read write",
    authorization: `Basic ${btoa("app:app-secret")}`,
  };
  expect(login.grants).toEqual([grant, grant]);
});

test("a rotated refresh token is used next, and its file carries it over a restart", async () => {
  const [api, login] = await Promise.all([answering(200), forTest(startOAuth2())]);
  const { read } = await serveNotion(api, login, { refresh_token: "first" });
  await read();
  passAnHour();
  await read();
  const auth = { refresh_token: "second", refresh_token_file: join(scratch(), "token") };
  await (await serveNotion(api, login, auth)).read();
  await (await serveNotion(api, login, auth)).read();
  expect(login.grants.map((grant) => grant.refresh_token)).toEqual(["first", "refresh-1", "second", "refresh-3"]);
  expect(readFileSync(auth.refresh_token_file, "utf8")).toBe("refresh-4\n");
});

test("a refusal is an auth error, and a server that wants the secret in the body gets it there", async () => {
  let open = false;
  const adjust = (response, grant) =>
    (open && grant.client_secret) || Object.assign(response, { statusCode: 401, body: { error: "invalid_client" } });
  const [api, login] = await Promise.all([answering(200), forTest(startOAuth2({ adjust }))]);
  const { read } = await serveNotion(api, login);
  expect((await read()).error).toMatchObject({ code: "auth", message: expect.stringContaining("invalid_client") });
  open = true;
  expect((await read()).error).toBeUndefined();
  expect(api.requests).toHaveLength(1);
});

test("a 401 brings one new token: reads are made again with it, and a write is not", async () => {
  let accepted = "Bearer access-2";
  const refusal = { object: "error", code: "unauthorized", message: "The token was revoked." };
  const api = await forTest(
    startHttpServer(({ headers }, response) =>
      headers.authorization === accepted ? sendJson(response, 200, { id: "1" }) : sendJson(response, 401, refusal),
    ),
  );
  const login = await forTest(startOAuth2());
  const { server, read, readMany } = await serveNotion(api, login);
  expect(await readMany()).toEqual(Array(10).fill({ data: { id: "1" } }));
  expect(login.grants).toHaveLength(2);

  accepted = "Bearer access-3";
  api.requests.length = 0;
  expect((await server.call("notion.blocks.delete", { block_id: "a" })).error.code).toBe("auth");
  await read();
  expect(authorizations(api)).toEqual(["Bearer access-2", "Bearer access-3"]);

  accepted = "nothing";
  expect((await read()).error.code).toBe("auth");
  expect(login.grants).toHaveLength(4);
});
