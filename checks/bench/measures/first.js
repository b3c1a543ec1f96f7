import { setTimeout as sleep } from "node:timers/promises";
import { CLI } from "../../../test/support/cli.js";
import { scratch } from "../../../test/support/scratch.js";
import { alternating, median, stdio, timed } from "../driver.js";
import { READ, warm } from "../servers.js";

const ROUNDS = 11;
const THINKING_MS = 2000;
const QUERY = { query: "get a repository" };

/** What a new user waits for: the first search with an empty cache, and the first call after a search. */
export async function first({ servers }, report) {
  await warm(servers.ours);
  const session = (server, work) => async () => {
    const running = await stdio(server());
    await running.request("tools/list");
    const figures = await work(running);
    await running.stop();
    return figures;
  };
  async function search(server) {
    const { structuredContent } = await server.call("search_operations", QUERY);
    if (structuredContent.notice || structuredContent.data[0].id !== READ.ours[1].operation)
      throw new Error(`The search did not find the operation: ${JSON.stringify(structuredContent)}`);
    return server.since();
  }
  async function thinkAndCall(server, read) {
    await sleep(THINKING_MS);
    return timed(() => server.call(...read));
  }
  const runs = await alternating(ROUNDS, {
    baseline: session(
      () => servers.baseline,
      async (server) => ({ start: server.since(), call: await thinkAndCall(server, READ.baseline) }),
    ),
    run: session(() => ({ args: [CLI], cwd: scratch(), env: { SDK2MCP_CACHE_DIR: scratch() } }), search),
    call: session(
      () => servers.ours,
      (server) => search(server).then(() => thinkAndCall(server, READ.ours)),
    ),
  });
  const baseline = (figure) => median(runs.baseline.map((run) => run[figure]));
  report.ratio("First run, empty cache: spawn to the first search result", median(runs.run), baseline("start"), "ms", {
    most: 3,
  });
  report.ratio("First call, two seconds after a search", median(runs.call), baseline("call"), "ms", { most: 0.5 });
}
