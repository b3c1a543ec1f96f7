import { expect, test } from "vitest";
import { serve } from "../executor/shop.js";
import { startSlack, startTwilio } from "../support/emulators.js";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { startOpenAi } from "../support/openai.js";
import { answering, authorizations, forTest, setEnv } from "../auth/backend.js";

test("Slack needs only SLACK_TOKEN", async () => {
  const slack = await forTest(startSlack());
  setEnv(slack.env);
  const { data } = await (await serve({ sdks: [slack.sdk] })).call("slack.conversations.list");
  expect(JSON.stringify(data)).toContain("launch");
  expect(authorizations(slack)).toEqual([`Bearer ${slack.token}`]);
});

test("Twilio names its pair of variables, and needs only them", async () => {
  const twilio = await forTest(startTwilio());
  const list = async (sdk) => (await serve({ sdks: [{ ...twilio.sdk, ...sdk }] })).call("twilio.messages.list");
  expect(JSON.stringify((await list()).error)).toContain("TWILIO_ACCOUNT_SID and TWILIO_AUTH_TOKEN");
  expect((await list({ options: { accountSid: twilio.sid, authToken: twilio.token } })).data).toHaveLength(2);
  setEnv({ SMS_ACCOUNT_SID: twilio.sid, SMS_AUTH_TOKEN: twilio.token });
  const renamed = await serve({ sdks: [{ ...twilio.sdk, name: "sms" }] });
  expect((await renamed.call("sms.messages.list")).data).toHaveLength(2);
  setEnv(twilio.env);
  expect((await list()).data).toHaveLength(2);
  expect((await list({ clientProperties: { "api.baseURL": twilio.url } })).error.message).toContain("mean baseUrl?");
});

test("Notion needs only NOTION_TOKEN", async () => {
  const notion = await answering(200, { object: "user", id: "1" });
  setEnv({ NOTION_TOKEN: "ntn_local" });
  const server = await serve({ sdks: [{ module: "@notionhq/client", options: { baseUrl: notion.url } }] });
  expect((await server.call("notion.users.me")).data.id).toBe("1");
  expect(authorizations(notion)).toEqual(["Bearer ntn_local"]);
});

test("OpenAI's key, which it would read by itself, never reaches the same package under another name", async () => {
  const [openai, other] = await Promise.all([forTest(startOpenAi()), answering(200, { data: [] })]);
  setEnv(openai.env);
  const server = await serve({
    sdks: [
      { ...openai.sdk, allowMutating: true },
      { name: "other", module: "openai", options: { baseURL: other.url } },
    ],
  });
  expect((await server.call("other.models.list")).error).toMatchObject({
    code: "auth",
    message: expect.stringContaining("OTHER_API_KEY"),
  });
  const chat = { model: "gpt-4o", messages: [{ role: "user", content: "hello" }] };
  expect(JSON.stringify(await server.call("openai.chat.completions.create", chat))).toContain("Hello there");
  setEnv({ OTHER_API_KEY: "the-other-key" });
  await server.call("other.models.list");
  expect(authorizations(other)).toEqual(["Bearer the-other-key"]);
  expect(authorizations(openai)).toEqual([`Bearer ${openai.key}`]);
});

test("GITHUB_TOKEN goes to github alone when Octokit is served twice", async () => {
  const api = await answering(200);
  setEnv({ GITHUB_TOKEN: "public", GH_TOKEN: "public", WORK_TOKEN: "work" });
  const names = ["github", "work", "guest"];
  const server = await serve({
    sdks: names.map((name) => ({ name, module: "octokit", options: { baseUrl: api.url } })),
  });
  for (const name of names) await server.call(`${name}.rest.users.getAuthenticated`);
  expect(authorizations(api)).toEqual(["token public", "token work", undefined]);
});

const keys = { accessKeyId: "AKIALOCAL", secretAccessKey: "local-secret" };
const WRITES = {
  stripe: ({ port }) => ["customers.create", {}, { options: { key: "sk", host: "127.0.0.1", port, protocol: "http" } }],
  "@slack/web-api": ({ url }) => ["conversations.create", { name: "a" }, { options: { slackApiUrl: url } }],
  "@notionhq/client": ({ url }) => [
    "blocks.delete",
    { block_id: "a" },
    { options: { baseUrl: url, logLevel: "error" } },
  ],
  openai: ({ url }) => ["files.delete", { fileID: "a" }, { options: { apiKey: "key", baseURL: url } }],
  twilio: ({ url }) => [
    "messages.create",
    { to: "+15557654321" },
    { options: { username: "AC1", password: "secret" }, clientProperties: { "api.baseUrl": url } },
  ],
  "@aws-sdk/client-s3": ({ url }) => [
    "createBucket",
    { Bucket: "reports" },
    { options: { endpoint: url, region: "us-east-1", credentials: keys } },
  ],
  "@azure/storage-blob": ({ url }) => [
    "createContainer",
    { containerName: "reports" },
    { auth: { plugin: "azure", accountKey: btoa("key") }, options: { url: `${url}/account` } },
  ],
  "@google-cloud/storage": ({ url }) => [
    "createBucket",
    { name: "a" },
    { options: { apiEndpoint: url, projectId: "p" } },
  ],
};

test.each(Object.keys(WRITES))("%s sends a write once, whatever becomes of it", async (module) => {
  let fault;
  const api = await forTest(
    startHttpServer((_, response) =>
      fault === "reset" ? response.destroy() : sendJson(response.setHeader("retry-after", "0"), fault, { error: {} }),
    ),
  );
  const [path, args, sdk] = WRITES[module](api);
  const server = await serve({ sdks: [{ name: "sdk", module, allowMutating: true, ...sdk }] });
  for (fault of [503, 429, "reset"]) {
    const { error } = await server.call(`sdk.${path}`, args);
    expect(api.requests.splice(0), `${fault}: ${error.message}`).toHaveLength(1);
    if (fault === "reset") expect(error.code).toBe("outcome_unknown");
  }
});

test("the operator's own retry option wins", async () => {
  const api = await answering(503);
  const options = { endpoint: api.url, region: "us-east-1", credentials: keys, max_attempts: 2 };
  const server = await serve({ sdks: [{ module: "@aws-sdk/client-s3", options, maxRetries: 0 }] });
  await server.call("s3.listBuckets");
  expect(api.requests).toHaveLength(2);
});
