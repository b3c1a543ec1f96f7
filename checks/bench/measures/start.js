import { alternating, median, stdio } from "../driver.js";
import { warm } from "../servers.js";

const ROUNDS = 21;
const PEER_ROUNDS = 7;

/** Spawn to `tools/list`, memory at that point, and spawn to the first search result. */
export async function start({ servers }, report) {
  await Promise.all([warm(servers.ours), warm(servers.tenfold)]);
  const listed = (name) => async () => {
    const server = await stdio(servers[name]);
    const { tools } = await server.request("tools/list");
    const figures = {
      ms: server.since(),
      megabytes: server.megabytes(),
      bytes: Buffer.byteLength(JSON.stringify({ tools })),
      tools: tools.length,
    };
    await server.stop();
    return figures;
  };
  async function searched() {
    const server = await stdio(servers.ours);
    await server.request("tools/list");
    await server.call("search_operations", { query: "list the open issues of a repository" });
    const ms = server.since();
    await server.stop();
    return { ms };
  }
  const runs = await alternating(ROUNDS, {
    baseline: listed("baseline"),
    ours: listed("ours"),
    tenfold: listed("tenfold"),
    searched,
  });
  const of = (name, figure, among = runs) => median(among[name].map((run) => run[figure]));

  report.ratio("Spawn to `tools/list`, warm cache", of("ours", "ms"), of("baseline", "ms"), "ms", { most: 0.55 });
  report.ratio(
    "The same with ten times the operations, against the above",
    of("tenfold", "ms"),
    of("ours", "ms"),
    "ms",
    { most: 1.1 },
  );
  report.ratio("Memory after `tools/list`", of("ours", "megabytes"), of("baseline", "megabytes"), "MB", { most: 1.2 });
  report.ratio(
    "The same with ten times the operations, against the above",
    of("tenfold", "megabytes"),
    of("ours", "megabytes"),
    "MB",
    { most: 1.1 },
  );
  report.amount("`tools/list` in search mode, ten times the operations", of("tenfold", "bytes"), "bytes", 3500);
  report.ratio(
    "Spawn to the first search result, against the baseline's start",
    of("searched", "ms"),
    of("baseline", "ms"),
    "ms",
    { most: 2 },
  );

  const peers = await alternating(PEER_ROUNDS, {
    baseline: listed("baseline"),
    openapi: listed("openapi"),
    kubernetes: listed("kubernetes"),
  });
  for (const [name, label] of [
    ["openapi", "`@ivotoby/openapi-mcp-server`"],
    ["kubernetes", "`mcp-server-kubernetes`"],
  ]) {
    report.ratio(
      `${label}: spawn to ${of(name, "tools", peers)} tools`,
      of(name, "ms", peers),
      of("baseline", "ms", peers),
      "ms",
    );
    report.ratio(`${label}: memory`, of(name, "megabytes", peers), of("baseline", "megabytes", peers), "MB");
  }
}
