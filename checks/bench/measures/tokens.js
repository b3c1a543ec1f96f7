import { createRequire } from "node:module";
import { join } from "node:path";
import { CLI, ROOT } from "../../../test/support/cli.js";
import { median, stdio } from "../driver.js";
import { readPhrasings } from "../search/phrasings.js";
import { PEERS, warm } from "../servers.js";

/** What an agent reads and writes to reach one call: the tool list, a search, a description and the call itself. */
export async function tokens({ servers }, report) {
  const { countTokens } = createRequire(join(PEERS, "package.json"))("gpt-tokenizer/encoding/o200k_base");
  const count = (value) => countTokens(typeof value === "string" ? value : JSON.stringify(value));
  const searchable = { args: [CLI, "--config", join(ROOT, "checks/bench/search/sdks.yaml")] };
  await warm(searchable);
  const server = await stdio(searchable);
  const list = count((await server.request("tools/list")).tools);
  const exchange = async (name, input) => {
    const { content, structuredContent } = await server.call(name, input);
    return { tokens: count({ name, input }) + count(content[0].text), data: structuredContent.data };
  };
  const totals = { described: [], bySignature: [] };
  for (const {
    query,
    ids: [operation],
  } of readPhrasings()) {
    const found = await exchange("search_operations", { query });
    const described = await exchange("describe_operation", { operation });
    const args = Object.fromEntries((described.data.inputSchema.required ?? []).map((name) => [name, "example"]));
    const call = count({ name: "call_read", input: { operation, arguments: args } });
    totals.bySignature.push(list + found.tokens + call);
    totals.described.push(list + found.tokens + described.tokens + call);
  }
  await server.stop();
  report.amount("Tokens to list, search, describe and call", median(totals.described), "tokens", 2000);
  report.amount("The same, calling from the search's signature", median(totals.bySignature), "tokens");

  for (const [name, label] of [
    ["openapi", "`@ivotoby/openapi-mcp-server`"],
    ["kubernetes", "`mcp-server-kubernetes`"],
  ]) {
    const peer = await stdio(servers[name]);
    report.amount(`${label}: its tool list`, count((await peer.request("tools/list")).tools), "tokens");
    await peer.stop();
  }
}
