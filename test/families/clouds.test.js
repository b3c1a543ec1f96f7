import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { serve } from "../executor/shop.js";
import { startAzurite } from "../support/azurite.js";
import { cliJson } from "../support/cli.js";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { localCertificate, startOAuth2 } from "../support/oauth2.js";
import { startS3 } from "../support/s3.js";
import { configFile, scratch } from "../support/scratch.js";
import { answering, authorizations, forTest, setEnv } from "../auth/backend.js";

describe("AWS", () => {
  let s3;
  beforeAll(async () => void (s3 = await startS3()));
  afterAll(() => s3?.close());

  const list = async (sdk) => (await serve({ sdks: [{ ...s3.sdk, ...sdk }] })).call("s3.listBuckets");
  async function signer(sdk) {
    expect((await list(sdk)).error).toBeUndefined();
    const [, key, region] = /Credential=(\w+)\/\d+\/([\w-]+)/.exec(authorizations(s3).at(-1));
    return `${key} ${region}`;
  }

  test("says what to set, and then uses the default chain", async () => {
    expect((await list()).error).toMatchObject({ code: "auth", message: expect.stringContaining("AWS_ACCESS_KEY_ID") });
    setEnv(s3.env);
    expect((await list({ options: { endpoint: s3.url } })).error.message).toContain("AWS_REGION");
    expect(await signer()).toBe("AKIALOCALTESTKEY0000 us-east-1");
    setEnv({ S3_ACCESS_KEY_ID: "AKIAOWN", S3_SECRET_ACCESS_KEY: "own-secret" });
    expect(await signer()).toBe("AKIAOWN us-east-1");
  });

  test("a profile gives the keys and the region, and a missing one never falls back", async () => {
    const profile = "[profile dev]\nregion=eu-west-2\naws_access_key_id=AKIADEV\naws_secret_access_key=dev-secret\n";
    setEnv({ ...s3.env, AWS_CONFIG_FILE: join(scratch({ config: profile }), "config") });
    const options = { endpoint: s3.url };
    expect(await signer({ options, auth: { plugin: "aws", profile: "dev" } })).toBe("AKIADEV eu-west-2");
    expect((await list({ auth: { plugin: "aws", profile: "prod" } })).error.code).toBe("auth");
    expect((await list({ auth: { plugin: "aws", profil: "dev" } })).error.message).toContain("mean profile?");
  });

  test("assumes a role, once", async () => {
    const keys = `<AccessKeyId>ASIAROLE</AccessKeyId><SecretAccessKey>role-secret</SecretAccessKey>
      <SessionToken>role-session</SessionToken><Expiration>2099-01-01T00:00:00Z</Expiration>`;
    const xml = `<AssumeRoleResponse><AssumeRoleResult><Credentials>${keys}</Credentials></AssumeRoleResult></AssumeRoleResponse>`;
    const sts = await forTest(startHttpServer((_, response) => response.end(xml)));
    setEnv(s3.env);
    const auth = { plugin: "aws", role_arn: "arn:aws:iam::1:role/reader", external_id: "x1", sts_endpoint: sts.url };
    expect(await signer({ auth })).toBe("ASIAROLE us-east-1");
    expect(sts.requests).toMatchObject([{ body: expect.stringContaining("ExternalId=x1") }]);
  });
});

describe("Azure", () => {
  test("storage takes a connection string or an account key", async () => {
    const azurite = await forTest(startAzurite());
    const read = async (sdk) =>
      (await serve({ sdks: [{ ...azurite.sdk, ...sdk }] })).call("blob.getContainerClient.exists", {
        containerName: azurite.container,
      });
    expect((await read()).error.message).toContain("AZURE_STORAGE_CONNECTION_STRING");
    setEnv(azurite.env);
    expect(await read()).toEqual({ data: true });
    const options = { url: azurite.accountUrl };
    expect((await read({ options, auth: { plugin: "azure", account_key: btoa("wrong") } })).error.code).toBe("auth");
    expect((await read({ options, auth: { plugin: "azure", account_key: azurite.key } })).data).toBe(true);
  });

  test("Resource Manager uses DefaultAzureCredential and AZURE_SUBSCRIPTION_ID", async () => {
    const tls = localCertificate();
    const login = await forTest(startOAuth2({ tls }));
    const seen = [];
    const arm = createServer({ key: readFileSync(tls.key), cert: readFileSync(tls.cert) }, (request, response) => {
      seen.push(`${request.headers.authorization} ${request.url.split("?")[0]}`);
      sendJson(response, 200, { name: "shop", location: "westeurope" });
    });
    await once(arm.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => arm.close().closeAllConnections());

    const auth = { plugin: "azure", disable_instance_discovery: true };
    const options = { endpoint: `https://127.0.0.1:${arm.address().port}` };
    const config = configFile({ sdks: [{ name: "azure", module: "@azure/arm-resources", auth, options }] });
    const args = ["call", "azure.resourceGroups.get", "--args", '{"resourceGroupName":"shop"}', "--config", config];
    const env = { ...tls.env, AZURE_SUBSCRIPTION_ID: "sub-1", AZURE_AUTHORITY_HOST: login.url };
    expect((await cliJson(args, { env })).error).toMatchObject({
      code: "auth",
      message: expect.stringContaining("AZURE_CLIENT_SECRET"),
    });
    const identity = { AZURE_TENANT_ID: "tenant", AZURE_CLIENT_ID: "app", AZURE_CLIENT_SECRET: "app-secret" };
    expect(await cliJson(args, { env: { ...env, ...identity } })).toMatchObject({ data: { name: "shop" } });
    expect(seen).toEqual(["Bearer access-1 /subscriptions/sub-1/resourcegroups/shop"]);
  });
});

describe("Google", () => {
  async function readBucket(keyFile, options) {
    const api = await answering(200, { name: "reports" });
    setEnv({ GOOGLE_APPLICATION_CREDENTIALS: keyFile ? join(scratch({ "key.json": keyFile }), "key.json") : "" });
    const endpoint = { apiEndpoint: api.url, useAuthWithCustomEndpoint: true, projectId: "shop", ...options };
    const server = await serve({ sdks: [{ module: "@google-cloud/storage", options: endpoint }] });
    return { api, result: await server.call("storage.bucket.getMetadata", { name: "reports" }) };
  }

  test("uses application default credentials", async () => {
    const login = await forTest(startOAuth2());
    const user = { type: "authorized_user", client_id: "app", client_secret: "app-secret", refresh_token: "mine" };
    const { api, result } = await readBucket(user, {
      clientOptions: { endpoints: { oauth2TokenUrl: login.tokenUrl } },
    });
    expect(result.error).toBeUndefined();
    expect(login.grants).toMatchObject([{ refresh_token: "mine" }]);
    expect(authorizations(api)).toEqual(["Bearer access-1"]);
  });

  test.each([undefined, '{"private_key": hidden-key'])("says what to set when the key file is %s", async (file) => {
    const { error } = (await readBucket(file)).result;
    expect(error).toMatchObject({ code: "auth", message: expect.stringContaining("GOOGLE_APPLICATION_CREDENTIALS") });
    expect(error.message).not.toContain("hidden-key");
  });
});
