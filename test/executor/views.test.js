import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { createServer } from "../../dist/index.js";
import { startGitHub, startSlack, startStripe } from "../support/emulators.js";
import { startKubernetes } from "../support/kubernetes.js";
import { startS3 } from "../support/s3.js";
import { serve, serveShop } from "./shop.js";

describe("130 GitHub issues", () => {
  let github, server;
  beforeAll(async () => {
    github = await startGitHub({
      issues: Array.from({ length: 130 }, (_, at) => `Checkout fails for a customer in region ${at + 1}`),
    });
    server = await createServer({
      sdks: [{ name: "github", module: "octokit", options: { auth: github.token, baseUrl: github.url } }],
    });
  });
  afterAll(() => Promise.all([server.close(), github.close()]));
  const list = (options, args) =>
    server.call("github.rest.issues.listForRepo", { owner: "octocat", repo: "hello", ...args }, options);

  test("a sorted select that is cut is the start of the true answer", async () => {
    const { data, truncated, notice } = await list({ limit: 1000, select: "sort_by(@, &number)[:40]" });
    expect(data.length).toBeGreaterThan(5);
    expect(data.map(({ number }) => number)).toEqual(data.map((_, at) => at + 1));
    expect([truncated.hint, notice]).toEqual([expect.stringContaining(`${data.length} of 40 items`), undefined]);
  });

  test.each(["length(@)", "max_by(@, &number).number", "[-1].number", "[?comments == `0`] | [110].number"])(
    "%s over part of the list says so",
    async (select) => {
      expect((await list({ select })).notice).toMatch(/first 100 items.*raise limit/);
      expect((await list({ select, limit: 200 })).notice).toBeUndefined();
    },
  );

  test.each(["[0].number", "[:3].number", "[].number"])("%s needs no more than it has seen", async (select) => {
    expect((await list({ select })).notice).toBeUndefined();
  });

  test("a count from a cursor says so too", async () => {
    const { page } = await list({ select: "[].number" });
    expect(await list({ select: "length(@)", cursor: page.nextCursor })).toMatchObject({
      data: 30,
      notice: expect.stringContaining("cursor"),
    });
  });

  test("sixty fit in a brief response, which a cut full one offers", async () => {
    expect((await list()).truncated.hint).toContain('view: "brief"');
    const { data, truncated, notice } = await list({ view: "brief", limit: 60 });
    expect([data.length, truncated, notice]).toEqual([60, undefined, expect.stringContaining("Brief view")]);
    expect(data[0]).toMatchObject({ state: "open", comments: 0, title: expect.stringContaining("Checkout") });
    expect(data[0].user).toEqual({ login: "octocat", id: expect.any(Number) });
    expect(Object.keys(data[0]).filter((key) => /url$|labels|closed_at/.test(key))).toEqual(["html_url"]);
  });

  test("a page size is the limit of the brief view alone", async () => {
    expect((await list({ view: "brief" }, { per_page: 5 })).data).toHaveLength(5);
    const full = await list({ select: "[].number" }, { per_page: 5 });
    expect([full.data.length, full.notice]).toEqual([
      100,
      expect.stringContaining("per_page sets only the size of a page"),
    ]);
  });

  test("select sees the full data", async () => {
    expect((await list({ view: "brief", limit: 1, select: "[].url" })).data).toEqual([
      expect.stringContaining("/issues/"),
    ]);
    const { data } = await list({ view: "brief", select: "[?ends_with(url, '/99')]" });
    expect([data.length, data[0].number, data[0].url]).toEqual([1, 99, undefined]);
  });
});

test.each([
  [
    "Kubernetes",
    startKubernetes,
    () => ({ module: "@kubernetes/client-node" }),
    "CoreV1Api.listNamespacedPod",
    { namespace: "shop" },
    {
      metadata: { name: "cart-0", labels: { app: "cart" } },
      spec: { containers: [{ name: "cart", image: "shop/cart:2.1" }] },
      status: { phase: "Running" },
    },
  ],
  [
    "Stripe",
    startStripe,
    ({ options }) => ({ module: "stripe", options }),
    "customers.list",
    {},
    { email: expect.stringContaining("@example.com") },
  ],
  [
    "Slack",
    startSlack,
    ({ sdk }) => sdk,
    "conversations.list",
    {},
    { id: expect.any(String), name: expect.any(String) },
  ],
  ["S3", startS3, ({ sdk }) => sdk, "listObjectsV2", { Bucket: "reports" }, { Key: "2026/b.txt", Size: 6 }],
])("the brief view of %s keeps what a table would show", async (_, start, sdkOf, path, args, row) => {
  const backend = await start();
  onTestFinished(() => (vi.unstubAllEnvs(), backend.close()));
  for (const [name, value] of Object.entries(backend.env)) vi.stubEnv(name, value);
  const server = await serve({ view: "brief", sdks: [{ name: "it", ...sdkOf(backend) }] });
  const { data } = await server.call(`it.${path}`, args);
  expect(data[0]).toMatchObject(row);
  expect(JSON.stringify(data)).not.toMatch(/:(?:null|""|\[\]|\{\})/);
});

test("a view that does not exist is refused", async () => {
  const { error } = await (await serveShop()).call("shop.reports.getSettings", {}, { view: "short" });
  expect(error).toMatchObject({ code: "invalid_arguments", message: expect.stringContaining("full or brief") });
});
