// npm run conformance: the official MCP conformance scenarios that apply to a server without the suite's own tools.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CONFORMANCE, nodeBinary } from "./tools.js";

const SCENARIOS = {
  "2025-11-25": ["server-initialize", "ping", "tools-list", "dns-rebinding-protection"],
  "2026-07-28": [
    "tools-list",
    "dns-rebinding-protection",
    "http-header-validation",
    "server-sse-multiple-streams",
    "server-stateless",
    "caching",
  ],
};

/** These call tools that only the suite's own example server has. */
const NEED_FIXTURE_TOOLS = new Set([
  "sep-2575-server-rejects-undeclared-capability",
  "sep-2575-missing-capability-http-400",
  "sep-2575-http-server-no-independent-requests-on-stream",
  "sep-2575-server-no-log-without-loglevel",
]);

const node = nodeBinary(22);
await import("../../test/support/sandbox.js");
const { startHttp } = await import("../../test/support/http-mcp.js");
const { removeScratch, scratch } = await import("../../test/support/scratch.js");

const server = await startHttp(["node:os"]);
try {
  for (const [version, scenarios] of Object.entries(SCENARIOS)) {
    for (const scenario of scenarios) {
      const checks = await run(scenario, version);
      const failed = checks.filter(({ status }) => status === "FAILURE");
      const faults = failed.filter(({ id }) => !NEED_FIXTURE_TOOLS.has(id));
      const passed = checks.filter(({ status }) => status === "SUCCESS").length;
      const excused =
        failed.length > faults.length ? `, ${failed.length - faults.length} need the suite's own tools` : "";
      console.log(`${version} ${scenario}: ${passed} checks pass, ${faults.length} fail${excused}`);
      for (const { id, errorMessage } of faults) console.log(`  ${id}: ${errorMessage}`);
      if (faults.length > 0 || passed === 0) process.exitCode = 1;
    }
  }
} finally {
  await server.stop();
  removeScratch();
}

async function run(scenario, version) {
  const folder = scratch();
  const args = [
    "server",
    "--url",
    server.url,
    "--scenario",
    scenario,
    "--spec-version",
    version,
    "--output-dir",
    folder,
  ];
  await once(spawn(node, [CONFORMANCE, ...args], { cwd: folder, stdio: ["ignore", "ignore", "inherit"] }), "close");
  const reports = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith("checks.json"));
  return reports.flatMap((path) => JSON.parse(readFileSync(join(folder, path), "utf8")));
}
