import { onTestFinished } from "vitest";
import { startHttpServer } from "../support/http-server.js";

/** A loopback service that closes with the test. */
export async function service(handle) {
  const server = await startHttpServer(handle);
  onTestFinished(server.close);
  return server;
}

export const reply =
  (status, body, headers = {}) =>
  (_, response) => {
    const isRaw = typeof body === "string" || Buffer.isBuffer(body);
    const type = isRaw ? {} : { "content-type": "application/json" };
    const bytes = Buffer.from(isRaw ? body : JSON.stringify(body));
    response.writeHead(status, { ...type, "content-length": bytes.length, ...headers }).end(bytes);
  };

/** Answers with each handler in turn, and with the last one ever after. */
export function inTurn(...handlers) {
  return (request, response) => (handlers.length > 1 ? handlers.shift() : handlers[0])(request, response);
}

/** Sends `megabytes` as fast as the client takes them. `taken` resolves to how many it took before it hung up. */
export function flood(megabytes, headers) {
  let report;
  const taken = new Promise((resolve) => (report = resolve));
  const megabyte = Buffer.alloc(2 ** 20, "word ");
  const handle = (_, response) => {
    let sent = 0;
    const more = () => (sent++ < megabytes ? response.write(megabyte) : response.end());
    response.writeHead(200, headers).on("drain", more);
    response.on("close", () => report(sent));
    more();
  };
  return Object.assign(handle, { taken });
}

/** Real clients, aimed at `url` with their own retries off. Each gives `[client, request]`. */
export const CLIENTS = {
  async octokit(url) {
    const { Octokit } = await import("octokit");
    const client = new Octokit({ baseUrl: url, retry: { enabled: false }, throttle: { enabled: false } });
    return [client, () => client.rest.repos.get({ owner: "a", repo: "b" })];
  },
  async kubernetes(url) {
    const { KubeConfig, CoreV1Api } = await import("@kubernetes/client-node");
    const config = new KubeConfig();
    config.loadFromClusterAndUser({ name: "c", server: url, skipTLSVerify: true }, { name: "u", token: "planted" });
    const client = config.makeApiClient(CoreV1Api);
    return [client, () => client.readNamespace({ name: "a" })];
  },
  async s3(endpoint) {
    const { S3 } = await import("@aws-sdk/client-s3");
    const credentials = { accessKeyId: "id", secretAccessKey: "planted" };
    const client = new S3({ endpoint, credentials, region: "us-east-1", forcePathStyle: true, maxAttempts: 1 });
    return [client, () => client.getObject({ Bucket: "a", Key: "b" })];
  },
  async blob(url) {
    const { BlobServiceClient, StorageSharedKeyCredential } = await import("@azure/storage-blob");
    const credential = new StorageSharedKeyCredential("account", "planted");
    const client = new BlobServiceClient(`${url}/account`, credential, { retryOptions: { maxTries: 1 } });
    return [client, () => client.getContainerClient("a").getBlobClient("b").download()];
  },
  async stripe(url) {
    const { default: Stripe } = await import("stripe");
    const { hostname: host, port } = new URL(url);
    const client = new Stripe("planted", { host, port, protocol: "http", telemetry: false, maxNetworkRetries: 0 });
    return [client, () => client.customers.retrieve("a")];
  },
  async slack(url) {
    const { WebClient } = await import("@slack/web-api");
    const once = { retryConfig: { retries: 0 }, rejectRateLimitedCalls: true, logLevel: "error" };
    const client = new WebClient("planted", { slackApiUrl: `${url}/`, ...once });
    return [client, () => client.conversations.info({ channel: "a" })];
  },
  async twilio(url) {
    const { default: twilio } = await import("twilio");
    const client = twilio(`AC${"0".repeat(32)}`, "planted");
    client.api.baseUrl = url;
    return [client, () => client.messages("SM1").fetch()];
  },
  async notion(baseUrl) {
    const { Client } = await import("@notionhq/client");
    const client = new Client({ auth: "planted", baseUrl, retry: false, logger() {} });
    return [client, () => client.users.me({})];
  },
  async openai(baseURL) {
    const { default: OpenAI } = await import("openai");
    const client = new OpenAI({ apiKey: "planted", baseURL, maxRetries: 0 });
    return [client, () => client.models.retrieve("a")];
  },
  async storage(apiEndpoint) {
    const { Storage } = await import("@google-cloud/storage");
    const credentials = { client_email: "a@example.com", private_key: "planted" };
    const client = new Storage({ apiEndpoint, projectId: "p", credentials, retryOptions: { autoRetry: false } });
    return [client, () => client.bucket("a").file("b").get()];
  },
};
