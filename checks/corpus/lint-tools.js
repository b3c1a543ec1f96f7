// npm run lint:tools [PACKAGE...]: the MCP Inspector's strict lint of the direct tools, with everything permitted.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CLI } from "../../test/support/cli.js";
import { installLocked, npm } from "./install.js";

const CORPUS = fileURLToPath(new URL(".", import.meta.url));
const FOLDER = join(CORPUS, "inspector");
const INSPECTOR = join(FOLDER, "node_modules/@modelcontextprotocol/inspector/clients/launcher/build/index.js");
const NODE_22 = join(FOLDER, "node_modules/node/bin", process.platform === "win32" ? "node.exe" : "node");
const modules = process.argv.length > 2 ? process.argv.slice(2) : ["octokit", "@kubernetes/client-node", "stripe"];

installLocked(FOLDER);
// The `node` package fetches its binary in an install script, the only one that is run.
if (!existsSync(NODE_22)) npm(["rebuild", "node"], FOLDER);

await import("../../test/support/sandbox.js");
const { configFile, removeScratch, scratch } = await import("../../test/support/scratch.js");
// The Inspector would otherwise open the user's keychain.
process.env.MCP_INSPECTOR_SECRET_STORE = "memory";

for (const module of modules) {
  const config = configFile({ mode: "direct", sdks: [{ module, allow_mutating: true, allow_sensitive: ["*"] }] });
  const server = { command: process.execPath, args: [CLI, "--config", config, "--no-install"], env: process.env };
  const servers = join(scratch({ "mcp.json": { mcpServers: { sdk2mcp: server } } }), "mcp.json");
  const args = ["--cli", "--config", servers, "--server", "sdk2mcp", "--method", "tools/list", "--strict"];
  const options = { cwd: CORPUS, encoding: "utf8", maxBuffer: Infinity };
  const { status, stdout, stderr, error } = spawnSync(NODE_22, [INSPECTOR, ...args], options);
  if (error) throw error;
  const tools = status === 0 ? JSON.parse(stdout).tools.length : 0;
  process.stderr.write(stderr);
  console.log(`${module}: ${tools > 0 ? `${tools} tools pass` : "FAILED"}`);
  if (tools === 0) process.exitCode = 1;
}
removeScratch();
