// An MCP server that lists the tools in a file, so that the Inspector can lint more schemas than one real list holds.
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";

createInterface(process.stdin).on("line", (line) => {
  const { id, method, params } = JSON.parse(line);
  const answers = {
    initialize: () => ({ ...params, capabilities: { tools: {} }, serverInfo: { name: "listed", version: "1" } }),
    "tools/list": () => ({ tools: JSON.parse(readFileSync(process.argv[2], "utf8")) }),
  };
  const reply = answers[method] ? { result: answers[method]() } : { error: { code: -32601, message: "Not found" } };
  if (id !== undefined) console.log(JSON.stringify({ jsonrpc: "2.0", id, ...reply }));
});
