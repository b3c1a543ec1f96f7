import { expect, onTestFinished, test, vi } from "vitest";
import { serve } from "../executor/shop.js";
import { startAzurite } from "../support/azurite.js";
import { startGitHub, startSlack, startStripe, startTwilio } from "../support/emulators.js";
import { startKubernetes } from "../support/kubernetes.js";
import { startS3 } from "../support/s3.js";
import { follow, itemsOf } from "./follow.js";

const NAMES = ["a", "b", "c", "d", "e", "f", "g"];
const FILES = Object.fromEntries([...NAMES, "x/1", "x/2", "y/1"].map((name) => [name, "text"]));

/** Serves the backend's SDK. `all` follows cursors three items at a time, and gives what `select` picks. */
async function open(backend, sdk = backend.sdk) {
  onTestFinished(() => (vi.unstubAllEnvs(), backend.close()));
  for (const [name, value] of Object.entries(backend.env)) vi.stubEnv(name, value);
  const server = await serve({ sdks: [sdk] });
  const [name] = (await server.list())[0].id.split(".");
  const results = (id, args, select) => follow(server, `${name}.${id}`, args, { limit: 3, select });
  return { server, results, all: async (...call) => itemsOf(await results(...call)) };
}

test("GitHub pages by Link header, also where the list is wrapped", async () => {
  const github = await startGitHub({ issues: NAMES.map((name) => `bug ${name}`) });
  const { all, results } = await open(github, { module: "octokit" });
  const where = { owner: github.owner, repo: github.repo };
  for (const args of [where, { ...where, per_page: 2 }])
    expect((await all("rest.issues.listForRepo", args, "[].number")).sort()).toEqual([1, 2, 3, 4, 5, 6, 7]);
  const found = await results("rest.search.issuesAndPullRequests", { q: "bug", per_page: 4 }, "[].number");
  expect([itemsOf(found).sort(), found[0].rest.total_count]).toEqual([[1, 2, 3, 4, 5, 6, 7], 7]);
});

test("Kubernetes pages by the token in its metadata", async () => {
  const cluster = await startKubernetes();
  const { all } = await open(cluster, { module: "@kubernetes/client-node" });
  const names = await all("CoreV1Api.listNamespace", { limit: 2 }, "[].metadata.name");
  expect(names).toEqual(["default", "kube-system", "shop"]);
  expect(cluster.requests.map(({ url }) => url.includes("continue="))).toEqual([false, true]);
});

test("S3 pages by token and by marker, and keeps the common prefixes", async () => {
  const s3 = await startS3({ objects: FILES });
  const { all, results } = await open(s3);
  expect(await all("listObjects", { Bucket: s3.bucket }, "[].Key")).toEqual(Object.keys(FILES));
  expect(await all("listObjectsV2", { Bucket: s3.bucket, MaxKeys: 4 }, "[].Key")).toEqual(Object.keys(FILES));
  const top = await results("listObjectsV2", { Bucket: s3.bucket, Delimiter: "/", MaxKeys: 20 }, "[].Key");
  expect(itemsOf(top)).toEqual(NAMES);
  expect(top.flatMap(({ rest }) => rest.CommonPrefixes)).toEqual([{ Prefix: "x/" }, { Prefix: "y/" }]);
});

test("Stripe pages by the last id", async () => {
  const customers = NAMES.map((name) => `${name}@example.com`);
  const stripe = await startStripe({ customers });
  const { all } = await open(stripe, { module: "stripe", options: stripe.options });
  // The emulator has one customer of its own.
  const emails = [...customers, "test@example.com"];
  expect((await all("customers.list", {}, "[].email")).sort()).toEqual(emails);
  expect(stripe.requests).toHaveLength(3);
  expect((await all("customers.list", { limit: 2 }, "[].email")).sort()).toEqual(emails);
});

test("Slack pages by the cursor in its response metadata", async () => {
  const slack = await startSlack({ channels: NAMES });
  const { all } = await open(slack);
  const names = await all("conversations.list", {}, "[].name");
  expect(names.filter((name) => NAMES.includes(name)).sort()).toEqual(NAMES);
  expect(slack.requests.length).toBeGreaterThan(2);
});

test("Twilio is asked for one page at a time, and its own limit is a total", async () => {
  const twilio = await startTwilio({ messages: NAMES });
  const { all, server } = await open(twilio);
  expect((await server.call("twilio.messages.list", { limit: 3, pageSize: 2 })).page.count).toBe(3);
  expect(twilio.requests).toHaveLength(2);
  for (const args of [{}, { pageSize: 2 }]) expect((await all("messages.list", args, "[].body")).sort()).toEqual(NAMES);
});

test("Azure Blob Storage resumes from a continuation token, and keeps the prefixes", async () => {
  const azurite = await startAzurite({ blobs: FILES });
  const { all, results } = await open(azurite);
  const container = { containerName: azurite.container };
  expect(await all("getContainerClient.listBlobsFlat", container, "[].name")).toEqual(Object.keys(FILES));
  expect(azurite.requests).toHaveLength(4);
  const top = await results("getContainerClient.listBlobsByHierarchy", { ...container, delimiter: "/" }, "[].name");
  expect(itemsOf(top)).toEqual(NAMES);
  expect(top.flatMap(({ rest }) => rest.blobPrefixes ?? []).map(({ name }) => name)).toEqual(["x/", "y/"]);
});
