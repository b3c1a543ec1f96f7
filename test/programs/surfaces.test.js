// Octokit against the emulator, by the tools and the command.
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { cliJson, runCli } from "../support/cli.js";
import { startGitHub } from "../support/emulators.js";
import { startHttp } from "../support/http-mcp.js";
import { CLIENT_PACKAGES, connect } from "../support/mcp-client.js";
import { configFile } from "../support/scratch.js";

let github;
beforeAll(
  async () => void (github = await startGitHub({ issues: Array.from({ length: 120 }, (_, n) => `Issue ${n}`) })),
);
beforeEach(() => void (github.requests.length = 0));
afterAll(() => github.close());

const served = (more) => [
  "--config",
  configFile({ sdks: [{ name: "github", module: "octokit", allow_mutating: true }], ...more }),
];
const posts = () => github.requests.filter(({ method }) => method === "POST").length;
const WHERE = 'owner: "octocat", repo: "hello"';
const COUNT = `(await github.rest.issues.listForRepo({ ${WHERE} })).length`;
const COMMENT = `await Promise.all([1, 2].map((issue_number) =>
  github.rest.issues.createComment({ ${WHERE}, issue_number, body: new Date().toISOString() }))); return "done"`;
const ACCEPT = { action: "accept", content: { confirm: true } };

test("sdk2mcp run takes a file or stdin, and writes only with --write", async () => {
  const { env } = github;
  const counted = await runCli(["run", "-", ...served()], { env, input: `console.log("counting"); ${COUNT}` });
  expect(counted).toMatchObject({ code: 0, stdout: "120\n", stderr: expect.stringContaining("counting") });

  const file = configFile(COMMENT);
  expect((await cliJson(["run", file, ...served()], { env })).error.code).toBe("denied");
  expect((await cliJson(["run", file, "--write", "--dry-run", ...served()], { env })).writes).toHaveLength(2);
  expect(posts()).toBe(0);
  expect(await cliJson(["run", file, "--write", ...served()], { env })).toMatchObject({ data: "done", calls: 2 });
  expect(posts()).toBe(2);
});

test("a list past its ceiling throws: it is never cut in silence", async () => {
  const args = ["run", "-", ...served({ max_pagination_items: 110 })];
  const { error } = await cliJson(args, { env: github.env, input: COUNT });
  expect(error.message).toBe(
    "github.rest.issues.listForRepo has more than the 110 items that one call can hold. (line 1)",
  );
});

test.each(CLIENT_PACKAGES)("%s is asked once, and no write repeats", async (clientPackage) => {
  const asked = [];
  const elicit = ({ params }) => (asked.push(params.message), ACCEPT);
  const server = await connect(served({ confirm: "writes" }), { env: github.env, elicit, clientPackage });
  onTestFinished(server.close);
  expect((await server.call("run_read", { code: COMMENT })).error.code).toBe("denied");
  expect((await server.call("run_write", { code: COMMENT })).data).toBe("done");
  expect(asked).toEqual([expect.stringContaining("2 × github.rest.issues.createComment")]);
  expect(posts()).toBe(2);
});

test("the answer may reach another replica than the question came from", async () => {
  const replicas = await Promise.all([0, 1].map(() => startHttp(served({ confirm: "writes" }), { env: github.env })));
  onTestFinished(() => Promise.all(replicas.map(({ stop }) => stop())));
  const { Client, StreamableHTTPClientTransport } = await import("@modelcontextprotocol/client");
  const options = { versionNegotiation: { mode: { pin: "2026-07-28" } }, capabilities: { elicitation: { form: {} } } };
  const client = new Client({ name: "tests", version: "1" }, options);
  let answers = 0;
  client.setRequestHandler("elicitation/create", () => (answers++, ACCEPT));
  const balanced = (_, init) => fetch(replicas[answers].url, init);
  await client.connect(new StreamableHTTPClientTransport(new URL(replicas[0].url), { fetch: balanced }));
  const result = await client.callTool({ name: "run_write", arguments: { code: COMMENT } }, { timeout: 120_000 });
  await client.close();
  expect([result.structuredContent.data, answers, posts()]).toEqual(["done", 1, 2]);
});
