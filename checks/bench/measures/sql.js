import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startPostgres } from "../../../test/databases/servers.js";
import { CLI, ROOT } from "../../../test/support/cli.js";
import { scratch } from "../../../test/support/scratch.js";
import { alternating, median, stdio, timed } from "../driver.js";
import { warm } from "../servers.js";

const [WARM_UP, ROUNDS] = [200, 2000];
const ONE_ROW = { sql: "select * from big where id = $1", params: [7] };
const ALL_ROWS = "select * from big";

/** A one-row read against a hand-written tool, and three rows of a million. It needs Debian's PostgreSQL. */
export async function sql(_, report) {
  const postgres = await startPostgres();
  try {
    await postgres.ask(`create table big as select id, md5(id::text) as name, now() as made from generate_series(1, 1000000) id;
      alter table big add primary key (id)`);
    const env = { PG_URL: postgres.url };
    const server = { args: [CLI, "--sdk", "pg", "--allow-mutating", "--mode", "search"], env, cwd: ROOT };
    await warm(server);
    const ours = await stdio(server);
    const baseline = await stdio({ args: [join(ROOT, "checks/bench/sql-baseline.js")], env });
    const reads = {
      ours: () => timed(() => ours.call("call_read", { operation: "pg.sql.read", arguments: ONE_ROW })),
      baseline: () => timed(() => baseline.call("query", ONE_ROW)),
    };
    await alternating(WARM_UP, reads);
    const read = await alternating(ROUNDS, reads);
    report.ratio("A one-row `sql.read`", median(read.ours), median(read.baseline), "ms", { most: 1.5 });
    await Promise.all([ours.stop(), baseline.stop()]);

    for (const [operation, tool, args, most] of [
      ["pg.sql.read", "call_read", { sql: ALL_ROWS }, 200],
      ["pg.query", "call_write", { text: ALL_ROWS }, 250],
    ]) {
      const peak = await peakOf(server, (served) => served.call(tool, { operation, arguments: args, limit: 3 }));
      report.amount(`Peak memory, 3 rows of a million by \`${operation}\``, peak, "MB", most);
    }
  } finally {
    await postgres.stop();
  }
}

async function peakOf(server, work) {
  const file = join(scratch(), "peak");
  const preload = `--import=${new URL("../peak-memory.js", import.meta.url)}?${encodeURIComponent(file)}`;
  const served = await stdio({ ...server, args: [preload, ...server.args] });
  await work(served);
  served.child.stdin.end();
  await served.ended;
  return Math.max(...readFileSync(file, "utf8").trim().split("\n").map(Number)) / 1024;
}
