import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { scratch } from "../../test/support/scratch.js";
import { installLocked, npm } from "./install.js";

const CORPUS = fileURLToPath(new URL(".", import.meta.url));
const FOLDER = join(CORPUS, "inspector");
const INSPECTOR = join(FOLDER, "node_modules/@modelcontextprotocol/inspector/clients/launcher/build/index.js");
const NODE_22 = join(FOLDER, "node_modules/node/bin", process.platform === "win32" ? "node.exe" : "node");

export function installInspector() {
  installLocked(FOLDER);
  // The `node` package fetches its binary in an install script, the only one that is run.
  if (!existsSync(NODE_22)) npm(["rebuild", "node"], FOLDER);
}

/** How many tools a server lists, if all pass the MCP Inspector's strict lint, and otherwise 0. Node runs `serverArgs`. */
export function lintedTools(serverArgs) {
  // The Inspector would otherwise open the user's keychain.
  const env = { ...process.env, MCP_INSPECTOR_SECRET_STORE: "memory" };
  const server = { command: process.execPath, args: serverArgs, env };
  const servers = join(scratch({ "mcp.json": { mcpServers: { sdk2mcp: server } } }), "mcp.json");
  const args = ["--cli", "--config", servers, "--server", "sdk2mcp", "--method", "tools/list", "--strict"];
  const options = { cwd: CORPUS, env, encoding: "utf8", maxBuffer: Infinity };
  const { status, stdout, stderr, error } = spawnSync(NODE_22, [INSPECTOR, ...args], options);
  if (error) throw error;
  process.stderr.write(stderr);
  return status === 0 ? JSON.parse(stdout).tools.length : 0;
}
