import { join } from "node:path";
import { CLI } from "../../../test/support/cli.js";
import { startGitHub } from "../../../test/support/emulators.js";
import { configFile, scratch } from "../../../test/support/scratch.js";
import { alternating, median, stdio, timed } from "../driver.js";
import { WHERE, warm } from "../servers.js";

const [STARTS, WARM_UP, CALLS, ISSUES] = [7, 100, 1000, 250];

/** GitHub's description, beside `@ivotoby/openapi-mcp-server`. */
export async function openapi({ servers }, report) {
  const peer = servers.openapi;
  const described = { name: "github", openapi: peer.env.OPENAPI_SPEC_PATH };
  const serving = (sdks, env) => ({ args: [CLI, "--config", configFile({ sdks })], env });
  const ours = serving([{ ...described, base_url: peer.env.API_BASE_URL }], servers.ours.env);
  await warm(ours);

  const started = (server, search) => async () => {
    const running = await stdio(server());
    await running.request("tools/list");
    const listed = running.since();
    if (search) await running.call("search_operations", { query: "list the issues of a repository" });
    const searched = running.since();
    await running.stop();
    return { listed, searched };
  };
  const starts = await alternating(STARTS, {
    peer: started(() => peer),
    first: started(() => ({ ...ours, env: { ...ours.env, SDK2MCP_CACHE_DIR: join(scratch(), "cache") } }), true),
    warm: started(() => ours),
  });
  const ms = (name, moment = "listed") => median(starts[name].map((run) => run[moment]));
  report.ratio("OpenAPI: `tools/list`, empty cache, against the peer", ms("first"), ms("peer"), "ms", { most: 1 });
  report.ratio("The same start, to its first search result", ms("first", "searched"), ms("peer"), "ms");
  report.ratio("OpenAPI: `tools/list`, warm cache, against the peer", ms("warm"), ms("peer"), "ms", { most: 0.33 });

  const [one, other] = await Promise.all([stdio(ours), stdio(peer)]);
  const { name } = (await other.request("tools/list")).tools.find(({ description }) =>
    description.startsWith("The `parent` and `source` objects"),
  );
  const reads = {
    ours: () => timed(() => one.call("call_read", { operation: "github.repos.get", arguments: WHERE })),
    peer: () => timed(() => other.call(name, WHERE)),
  };
  await alternating(WARM_UP, reads);
  const read = await alternating(CALLS, reads);
  report.ratio("OpenAPI: one read, against the peer's", median(read.ours), median(read.peer), "ms", { most: 1 });
  await Promise.all([one.stop(), other.stop()]);

  const github = await startGitHub({ issues: Array.from({ length: ISSUES }, (_, number) => `Issue ${number}`) });
  const listed = async (sdk, operation) => {
    const server = await stdio(serving([sdk], github.env));
    github.requests.length = 0;
    const input = { operation, arguments: WHERE, limit: 1000, select: "[].number" };
    const { data } = (await server.call("call_read", input)).structuredContent;
    await server.stop();
    return { data, urls: github.requests.map(({ url }) => url) };
  };
  const fromDescription = await listed({ ...described, base_url: github.url }, "github.issues.listForRepo");
  const fromOctokit = await listed({ name: "github", module: "octokit" }, "github.rest.issues.listForRepo");
  await github.close();
  if (fromDescription.data.length !== ISSUES || String(fromDescription.data) !== String(fromOctokit.data))
    throw new Error("The description and Octokit list different issues.");
  const [own, octokits] = [fromDescription.urls.length, fromOctokit.urls.length];
  report.ratio(`OpenAPI: ${ISSUES} issues from emulate, against Octokit`, own, octokits, "requests", { most: 1 });
}
