// npm run lint:tools [PACKAGE...]: the MCP Inspector's strict lint of the direct tools, with everything permitted.
import { CLI } from "../../test/support/cli.js";
import { configFile, removeScratch } from "../../test/support/scratch.js";
import { installInspector, lintedTools } from "./inspector.js";

const modules = process.argv.length > 2 ? process.argv.slice(2) : ["octokit", "@kubernetes/client-node", "stripe"];

installInspector();
await import("../../test/support/sandbox.js");

for (const module of modules) {
  const config = configFile({ mode: "direct", sdks: [{ module, allow_mutating: true, allow_sensitive: ["*"] }] });
  const tools = lintedTools([CLI, "--config", config, "--no-install"]);
  console.log(`${module}: ${tools > 0 ? `${tools} tools pass` : "FAILED"}`);
  if (tools === 0) process.exitCode = 1;
}
removeScratch();
