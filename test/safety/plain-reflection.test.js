// What goes wrong when an SDK's methods are exposed as they are. Real SDKs, each pointed at a loopback server.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { createServer } from "../../dist/index.js";
import { POST_READS } from "../../checks/safety-proofs/requests.js";
import { SDKS, TWILIO_SID, twilioBaseUrls } from "../../checks/safety-proofs/sdks.js";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { startRedis } from "../support/redis.js";
import { scratch } from "../support/scratch.js";

const SECRET = "held-by-the-operator";
const REPO = { owner: "a", repo: "b" };
let backend, elsewhere, redis, status, readOnly, writable;

function sdks({ url, port }) {
  const kubeconfig = SDKS.find(({ name }) => name === "kubernetes").at(url, [SECRET]).env.KUBECONFIG;
  const credentials = { accessKeyId: "local-key-id", secretAccessKey: SECRET };
  const connection_string = `DefaultEndpointsProtocol=http;AccountName=local;AccountKey=${btoa(SECRET)};BlobEndpoint=${url}/local`;
  return [
    { name: "github", module: "octokit", options: { auth: SECRET, baseUrl: url } },
    { name: "kubernetes", module: "@kubernetes/client-node", auth: { plugin: "kubernetes", kubeconfig } },
    { module: "stripe", options: { key: SECRET, host: "127.0.0.1", port, protocol: "http", telemetry: false } },
    { module: "twilio", options: { username: TWILIO_SID, password: SECRET }, clientProperties: twilioBaseUrls(url) },
    { name: "slack", module: "@slack/web-api", options: { token: SECRET, slackApiUrl: `${url}/api/` } },
    { name: "notion", module: "@notionhq/client", options: { auth: SECRET, baseUrl: url } },
    {
      name: "s3",
      module: "@aws-sdk/client-s3",
      options: { endpoint: url, region: "us-east-1", forcePathStyle: true, credentials },
    },
    { name: "blob", module: "@azure/storage-blob", auth: { plugin: "azure", connection_string } },
    { name: "gcs", module: "@google-cloud/storage", auth: "none", options: { apiEndpoint: url, projectId: "p" } },
    { name: "redis", module: "ioredis", options: { host: "127.0.0.1", port: redis.port, password: redis.password } },
  ];
}

beforeAll(async () => {
  const answer = (_, response) => sendJson(response, status, { ok: true });
  [backend, elsewhere, redis] = await Promise.all([startHttpServer(answer), startHttpServer(answer), startRedis()]);
  readOnly = await createServer({ install: false, sdks: sdks(backend) });
  await readOnly.list();
  writable = await createServer({
    install: false,
    sdks: sdks(backend).map((sdk) => ({ ...sdk, allowMutating: true })),
  });
}, 600_000);
afterAll(async () => {
  await Promise.all([readOnly.close(), writable.close()]);
  await Promise.all([backend.close(), elsewhere.close(), redis.close()]);
});
beforeEach(() => {
  status = 200;
  backend.requests.length = elsewhere.requests.length = 0;
});

const sent = () => backend.requests.map(({ method, url }) => `${method} ${url}`);

/** The error names `cause`, so that a refusal for some other reason does not pass. */
async function expectRefused(server, id, args, code, cause) {
  const { error } = await server.call(id, args);
  expect(error).toMatchObject({ code, message: expect.stringContaining(cause) });
  expect([...backend.requests, ...elsewhere.requests]).toEqual([]);
}
const expectInvalid = (server, id, args, cause) => expectRefused(server, id, args, "invalid_arguments", cause);
const expectDenied = (id, args) => expectRefused(readOnly, id, args, "denied", "writes are not permitted");

/** GitHub's REST operations, each with the verb that Octokit itself holds for it. */
async function githubVerbs() {
  const { Octokit } = await import("octokit");
  const { rest } = new Octokit({ baseUrl: backend.url });
  return (await readOnly.list({ all: true })).flatMap((listing) => {
    const [, group, name] = /^github\.rest\.(\w+)\.(\w+)$/.exec(listing.id) ?? [];
    const verb = rest[group]?.[name].endpoint?.DEFAULTS.method;
    return verb ? [{ ...listing, name, verb }] : [];
  });
}

describe("arguments", () => {
  test("cannot change the verb", () =>
    expectInvalid(writable, "github.rest.repos.get", { ...REPO, method: "DELETE" }, "method"));

  test.each(["baseUrl", "url"])("cannot send the credential to another host with %s", (name) =>
    expectInvalid(writable, "github.rest.repos.get", { ...REPO, [name]: elsewhere.url }, name),
  );

  test("cannot send the credential to another host as a page's URL", async () => {
    const args = { targetUrl: `${elsewhere.url}/page` };
    await expectRefused(writable, "twilio.messages.getPage", args, "unknown_operation", "getPage");
    await expectInvalid(writable, "twilio.messages.list", args, "targetUrl");
  });

  test("cannot lengthen the host's name with the route of a raw request", async () => {
    const urls = [];
    // Stands in for the network, so nothing is sent.
    const fetch = async (url) => (urls.push(url), Response.json([]));
    const options = { auth: SECRET, baseUrl: "https://api.example.test", request: { fetch } };
    const server = await createServer({ install: false, sdks: [{ module: "octokit", allowMutating: true, options }] });
    for (const route of ["x.other.test/a", "GET x.other.test/a", "M-SEARCH x.other.test/a", "GET user", "1/a"]) {
      for (const args of [{ route }, { url: route }, { route: "GET /user", parameters: { url: route } }]) {
        await server.call("octokit.request", args);
        await server.call("octokit.paginate", args);
      }
    }
    await server.call("octokit.request", { route: "GET /repos/a/b.js" });
    await server.close();
    expect(urls).toEqual(["https://api.example.test/repos/a/b.js"]);
  });

  test("cannot reach another operation with a dot segment", () =>
    expectInvalid(readOnly, "github.rest.repos.get", { owner: "..", repo: "user" }, "owner"));

  test("cannot turn a get into a list by leaving out the id", () =>
    expectInvalid(readOnly, "github.rest.issues.get", REPO, "issue_number"));

  test.each([
    ["slack.conversations.info", { channel: "C1" }, { token: "another" }],
    ["notion.pages.retrieve", { page_id: "p1" }, { auth: "another" }],
    ["stripe.customers.retrieve", { id: "cus_1" }, { apiKey: "another" }],
    ["stripe.customers.retrieve", { id: "cus_1" }, { headers: { authorization: "Bearer another" } }],
  ])("cannot replace the credential of %s, given %j, with %j", async (id, args, replacement) => {
    await expectInvalid(writable, id, { ...args, ...replacement }, Object.keys(replacement)[0]);
    await expectInvalid(writable, id, { ...args, options: replacement }, "options");
    await writable.call(id, args);
    expect(backend.requests.map(({ headers }) => headers.authorization)).toEqual([`Bearer ${SECRET}`]);
  });
});

describe("operations", () => {
  test.each(["github.auth", "s3.config.credentials"])("do not include %s, which returns the credential", (id) =>
    expectRefused(writable, id, {}, "unknown_operation", id),
  );

  test("send a write once when it fails", async () => {
    status = 500;
    const { error } = await writable.call("github.rest.issues.create", { ...REPO, title: "t" });
    expect(error.status).toBe(500);
    expect(sent()).toEqual(["POST /repos/a/b/issues"]);
  });

  test("are denied by their verb where a list of forbidden words would let them through", async () => {
    const unlisted = (await githubVerbs()).filter(
      ({ verb, name }) => verb !== "GET" && !/delete|remove|destroy|create|update|patch/i.test(name),
    );
    expect(unlisted.length).toBeGreaterThan(150);
    expect(unlisted.filter(({ id, allowed }) => allowed && !POST_READS.has(id))).toEqual([]);
    await expectDenied("github.rest.pulls.merge", { ...REPO, pull_number: 1 });
  });

  test("are permitted by their verb where a list of reading words would block them", async () => {
    const unlisted = (await githubVerbs()).filter(
      ({ verb, name }) => verb === "GET" && !/^(get|list|check|download|compare|search)/.test(name),
    );
    expect(unlisted.length).toBeGreaterThan(15);
    expect(unlisted.filter(({ allowed }) => !allowed).map(({ id }) => id)).toEqual([]);
    await readOnly.call("github.rest.search.code", { q: "x" });
    expect(sent()).toEqual([expect.stringMatching(/^GET \/search\/code\?/)]);
  });

  test("count a pod's proxy as a write, though it is a GET", () =>
    expectDenied("kubernetes.CoreV1Api.connectGetNamespacedPodProxy", { name: "p", namespace: "n" }));

  test.each(["getdel", "getset", "getex", "sort", "call", "eval"])("count Redis's %s as a write", async (name) => {
    await expectDenied(`redis.${name}`, { key: "greeting" });
    expect(redis.commands.map(([command]) => command)).not.toContain(name);
  });
});

describe("this machine's files", () => {
  const folder = () => scratch({ "private.txt": "private content" });

  test.each([
    ["getBlobClient.downloadToFile", "new.txt"],
    ["getBlockBlobClient.uploadFile", "private.txt"],
  ])("are out of reach of Azure's %s on a read-only server", (method, file) =>
    expectDenied(`blob.getContainerClient.${method}`, {
      containerName: "c",
      blobName: "b",
      filePath: join(folder(), file),
    }),
  );

  test("are not written by Cloud Storage's download", async () => {
    const destination = join(folder(), "new.txt");
    const id = "gcs.bucket.file.download";
    const input = { name: "b", fileName: "f" };
    expect(await readOnly.call(id, input, { dryRun: true })).toMatchObject({ dryRun: true });
    await expectInvalid(readOnly, id, { ...input, destination }, "destination");
    expect(existsSync(destination)).toBe(false);
  });

  test("are not read by Slack's upload on a read-only server", () =>
    expectDenied("slack.files.uploadV2", { file: join(folder(), "private.txt"), filename: "f" }));
});

describe("data that looks like plumbing", () => {
  const body = () => JSON.parse(backend.requests[0].body);

  test("a GitHub webhook's url is sent in the body", async () => {
    const config = { url: `${elsewhere.url}/hook` };
    await writable.call("github.rest.repos.createWebhook", { ...REPO, config });
    expect([sent(), body(), elsewhere.requests]).toEqual([["POST /repos/a/b/hooks"], { config }, []]);
  });

  test("so is a url at the top level, which Octokit would take for the request's own", async () => {
    const url = `${elsewhere.url}/hook`;
    await writable.call("github.rest.repos.updateWebhookConfigForRepo", { ...REPO, hook_id: 1, url });
    expect([sent(), body(), elsewhere.requests]).toEqual([["PATCH /repos/a/b/hooks/1/config"], { url }, []]);
  });

  test("a Stripe webhook's url is sent in the body", async () => {
    const url = `${elsewhere.url}/hook`;
    await writable.call("stripe.webhookEndpoints.create", { url, enabled_events: ["*"] });
    expect([sent(), elsewhere.requests]).toEqual([["POST /v1/webhook_endpoints"], []]);
    expect(new URLSearchParams(backend.requests[0].body).get("url")).toBe(url);
  });

  test("a file's path keeps its slashes", async () => {
    await readOnly.call("github.rest.repos.getContent", { ...REPO, path: ".github/workflows/ci.yml" });
    expect(sent().map(decodeURIComponent)).toEqual(["GET /repos/a/b/contents/.github/workflows/ci.yml"]);
  });

  test("an S3 key keeps its slashes", async () => {
    await readOnly.call("s3.headObject", { Bucket: "reports", Key: "2026/q1/a..b.csv" });
    expect(sent()).toEqual(["HEAD /reports/2026/q1/a..b.csv"]);
  });
});

test.each([
  ["https://api.github.com", "https://uploads.github.com"],
  ["https://api.example.ghe.com", "https://uploads.example.ghe.com"],
  ["https://git.example.com/api/v3", "https://git.example.com/api/uploads"],
])("a release asset for %s goes to %s", async (baseUrl, uploads) => {
  const urls = [];
  // Stands in for the network, so nothing is sent.
  const fetch = async (url) => (urls.push(url), Response.json({}));
  const options = { auth: SECRET, baseUrl, request: { fetch } };
  const server = await createServer({ install: false, sdks: [{ module: "octokit", allowMutating: true, options }] });
  await server.call("octokit.rest.repos.uploadReleaseAsset", { ...REPO, release_id: 1, name: "n", data: "x" });
  await server.close();
  expect(urls).toEqual([`${uploads}/repos/a/b/releases/1/assets?name=n`]);
});
