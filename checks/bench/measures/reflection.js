import { cpSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { PACKAGES } from "../../corpus/packages.js";
import { ROOT } from "../../../test/support/cli.js";
import { scratch } from "../../../test/support/scratch.js";
import { alternating, median, start, timed } from "../driver.js";

const ROUNDS = 3;
const TOGETHER = ["octokit", "stripe"];

/** A copy of the build without the catalogs that it ships, from which its dependencies still resolve. */
function bareCommand() {
  const copy = join(ROOT, "node_modules/.cache/sdk2mcp/bare");
  rmSync(copy, { recursive: true, force: true });
  cpSync(join(ROOT, "package.json"), join(copy, "package.json"));
  cpSync(join(ROOT, "dist"), join(copy, "dist"), { recursive: true, filter: (path) => basename(path) !== "catalogs" });
  return join(copy, "dist/cli.js");
}

/** `sdk2mcp prepare` with an empty cache, against loading the same types. `only` narrows the packages. */
export async function reflection(_, report, only) {
  const cli = bareCommand();
  const peaks = join(scratch({ peaks: "" }), "peaks");
  const preload = `${process.env.NODE_OPTIONS} --import=${new URL(`../peak-memory.js?${encodeURIComponent(peaks)}`, import.meta.url)}`;
  const run = (args) => () =>
    timed(async () => {
      const running = start({
        args,
        cwd: join(ROOT, "checks/corpus"),
        env: { SDK2MCP_CACHE_DIR: scratch(), NODE_OPTIONS: preload },
      });
      if ((await running.ended)[0] !== 0) throw new Error(running.stderr());
    });
  const reflect = (...modules) =>
    run([cli, "prepare", "--no-install", ...modules.flatMap((module) => ["--sdk", module])]);

  for (const module of only.length > 0 ? only : PACKAGES.map((one) => one.module)) {
    const runs = await alternating(ROUNDS, {
      ours: reflect(module),
      floor: run([join(ROOT, "checks/bench/load-types.js"), module]),
    });
    report.ratio(`First reflection of \`${module}\``, median(runs.ours) / 1000, median(runs.floor) / 1000, "s", {
      most: 1.5,
    });
  }
  report.amount(
    "Peak memory of any reflection",
    Math.max(...readFileSync(peaks, "utf8").split("\n").map(Number)) / 1024,
    "MB",
    1500,
  );
  if (only.length > 0) return;
  const inTurn = async () => (await reflect(TOGETHER[0])()) + (await reflect(TOGETHER[1])());
  const runs = await alternating(ROUNDS, { together: reflect(...TOGETHER), inTurn });
  report.ratio(
    "Two packages at once, against one after the other",
    median(runs.together) / 1000,
    median(runs.inTurn) / 1000,
    "s",
  );
}
