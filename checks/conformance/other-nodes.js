// npm run test:node [-- 22 24]: the test suite on other versions of Node.
import { spawnSync } from "node:child_process";
import { delimiter, dirname } from "node:path";
import { ROOT } from "../../test/support/cli.js";
import { nodeBinary } from "./tools.js";

for (const major of process.argv.length > 2 ? process.argv.slice(2) : ["22", "24"]) {
  const node = nodeBinary(major);
  console.log(`Node ${major}`);
  const env = { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH };
  const { status } = spawnSync(node, ["node_modules/vitest/vitest.mjs", "run"], { cwd: ROOT, env, stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
