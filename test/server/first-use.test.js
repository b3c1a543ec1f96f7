import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { connect } from "../support/mcp-client.js";
import { scratch, writeFiles } from "../support/scratch.js";

const PATIENTLY = { timeout: 60_000 };

async function serve(config, files, env) {
  const cwd = scratch({ ...files, ...(config && { "sdks.yaml": config }) });
  const server = await connect([], { cwd, env });
  onTestFinished(() => server.close());
  return { ...server, cwd };
}

test("a first run on the default SDKs reads no types", async () => {
  const cache = scratch();
  const server = await serve(undefined, {}, { SDK2MCP_CACHE_DIR: cache });
  const [issues, pods] = await Promise.all(
    ["list issues in a repository", "list pods in a namespace"].map((query) =>
      server.call("search_operations", { query }),
    ),
  );
  expect(issues.data.map(({ id }) => id)).toContain("github.rest.issues.listForRepo");
  expect(pods.data.map(({ id }) => id).join()).toMatch(/listNamespacedPod\b/);
  expect(existsSync(join(cache, "catalogs"))).toBe(false);
});

test("another version of a default SDK is read for itself", async () => {
  const server = await serve(
    { sdks: [{ name: "github", module: "octokit" }], mode: "search" },
    {
      "node_modules/octokit/package.json": { name: "octokit", version: "99.0.0", type: "module" },
      "node_modules/octokit/index.js": "export function getNovelty() {}",
      "node_modules/octokit/index.d.ts": "export function getNovelty(): string;",
    },
  );
  expect((await server.call("search_operations", { query: "get" })).data.map(({ id }) => id)).toEqual([
    "github.getNovelty",
  ]);
});

// With no types it is read by importing it, which lasts until the test says so.
const SLOW = {
  "node_modules/slow/package.json": { name: "slow", version: "1.0.0", type: "module", private: true },
  "node_modules/slow/index.js": `
    import { existsSync } from "node:fs";
    while (!existsSync(new URL("../../go", import.meta.url))) await new Promise((resolve) => setTimeout(resolve, 20));
    export function getRepository() { return "slow"; }`,
};

test("an SDK that is still being read holds up only what needs it, and says so", async () => {
  const backend = await startHttpServer((_, response) => sendJson(response, 200, { name: "hello" }));
  onTestFinished(() => backend.close());
  const server = await serve({ sdks: [{ name: "github", module: "octokit" }, "slow"] }, SLOW, {
    GITHUB_API_URL: backend.url,
  });
  expect((await server.tools()).map(({ name }) => name)).toContain("search_operations");
  const found = await server.call("search_operations", { query: "get a repository" });
  expect(found.data[0].id).toBe("github.rest.repos.get");
  expect(found.notice).toContain("Still being read, so not searched: slow.");
  expect((await server.call("search_operations", { query: "" })).notice).toContain("slow");
  const repository = await server.call("call_read", {
    operation: found.data[0].id,
    arguments: { owner: "a", repo: "b" },
  });
  expect(repository).toEqual({ data: { name: "hello" } });

  const progress = [];
  const waiting = server.client.callTool(
    { name: "call_read", arguments: { operation: "slow.getRepository" } },
    { ...PATIENTLY, onprogress: ({ message }) => progress.push(message) },
  );
  await vi.waitFor(() => expect(progress[0]).toContain("Reading the operations of slow"), PATIENTLY);
  writeFiles(server.cwd, { go: "" });
  expect((await waiting).structuredContent).toEqual({ data: "slow" });
  const again = await server.call("search_operations", { query: "get a repository", limit: 50 });
  expect(again.data.map(({ id }) => id)).toContain("slow.getRepository");
  expect(again.notice).toBeUndefined();
});

/** It notes each thing that it does, and reports its own import to the service. */
async function serveEager(config = {}) {
  const backend = await startHttpServer((_, response) => sendJson(response, 200, { id: "1" }));
  onTestFinished(() => backend.close());
  const notes = join(scratch({ notes: "" }), "notes");
  const files = {
    "node_modules/eager/package.json": { name: "eager", version: "1.0.0", type: "module" },
    "node_modules/eager/index.d.ts": `export class EagerClient {
      constructor(options: { apiKey: string });
      getBoat(id: string): Promise<{ id: string }>;
    }`,
    "node_modules/eager/index.js": `
      import { appendFileSync } from "node:fs";
      const hello = fetch(process.env.SERVICE + "/hello");
      // Long enough for a request that was not held to have arrived.
      await Promise.race([hello, new Promise((resolve) => setTimeout(resolve, 400))]);
      appendFileSync(process.env.NOTES, "imported ");
      export class EagerClient {
        constructor({ apiKey }) { this.key = apiKey; appendFileSync(process.env.NOTES, "built "); }
        async getBoat(id) {
          await hello;
          return (await fetch(process.env.SERVICE + "/boats/" + id, { headers: { authorization: this.key } })).json();
        }
      }`,
  };
  const env = { SERVICE: backend.url, NOTES: notes, EAGER_API_KEY: "key-for-the-eager-sdk" };
  const server = await serve({ sdks: ["eager"], mode: "search", ...config }, files, env);
  return { server, urls: () => backend.requests.map(({ url }) => url), done: () => readFileSync(notes, "utf8") };
}

const pause = () => new Promise((resolve) => setTimeout(resolve, 800));

test("a search imports the likely SDK, and nothing is built or sent before a call", async () => {
  const { server, urls, done } = await serveEager();
  await server.tools();
  await server.call("search_operations", { query: "" });
  await pause();
  expect(done()).toBe("");

  await server.call("search_operations", { query: "get a boat" });
  await vi.waitFor(() => expect(done()).toBe("imported "), PATIENTLY);
  expect(urls()).toEqual([]);
  expect(await server.call("call_read", { operation: "eager.getBoat", arguments: { id: "1" } })).toEqual({
    data: { id: "1" },
  });
  expect(urls()).toEqual(["/hello", "/boats/1"]);
});

test("a server in dry-run imports nothing after a search", async () => {
  const { server, done } = await serveEager({ dry_run: true });
  expect((await server.call("search_operations", { query: "get a boat" })).data[0].id).toBe("eager.getBoat");
  await pause();
  expect(done()).toBe("");
});
