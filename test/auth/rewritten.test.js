import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { serve } from "../executor/shop.js";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { connect } from "../support/mcp-client.js";
import { configFile, scratch, writeFiles } from "../support/scratch.js";
import { authorizations, forTest, setEnv } from "./backend.js";

const WHO = "github.rest.users.getAuthenticated";

async function takingOnly(token, refusal = 401) {
  const api = await forTest(
    startHttpServer(({ headers }, response) =>
      sendJson(response, headers.authorization === `token ${token}` ? 200 : refusal, {}),
    ),
  );
  return { api, sdk: { name: "github", module: "octokit", options: { baseUrl: api.url } } };
}

test.each([401, 403])("any plugin is asked again after a %i", async (status) => {
  const { sdk } = await takingOnly("second-token", status);
  const folder = scratch({ token: "first-token" });
  const createClient = ({ construct, options }) =>
    construct({ ...options, auth: readFileSync(join(folder, "token"), "utf8") });
  const { call } = await serve({ sdks: [{ ...sdk, auth: "file" }], authPlugins: [{ name: "file", createClient }] });
  expect((await call(WHO)).error.code).toBe("auth");
  writeFiles(folder, { token: "second-token" });
  expect(await call(WHO)).toEqual({ data: {} });
});

test("a variable's credential cannot have changed, so it is sent once", async () => {
  const { api, sdk } = await takingOnly("second-token");
  setEnv({ GITHUB_TOKEN: "first-token" });
  await (await serve({ sdks: [sdk] })).call(WHO);
  expect(authorizations(api)).toEqual(["token first-token"]);
});

test("an env file is read again after a refusal", async () => {
  const { api, sdk } = await takingOnly("second-token");
  const folder = scratch({ ".env": "GITHUB_TOKEN=first-token" });
  const session = await connect(["--config", configFile({ sdks: [sdk] }), "--env-file", join(folder, ".env")]);
  onTestFinished(() => session.close());
  expect((await session.call(WHO)).error.code).toBe("auth");
  writeFiles(folder, { ".env": "GITHUB_TOKEN=second-token" });
  expect(await session.call(WHO)).toEqual({ data: {} });
  expect(authorizations(api)).toEqual(["token first-token", "token first-token", "token second-token"]);
});
