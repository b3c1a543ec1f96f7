// What a person would write by hand: the MCP library, unbundled, with one tool. `--http` serves it on a free port.
import { McpServer } from "@modelcontextprotocol/server";
import * as z from "zod";

let client;

/** Imported at the first call, and with its throttle and retries off, as in sdk2mcp: either would flatter the ratios. */
async function github() {
  const { Octokit } = await import("octokit");
  const { GITHUB_TOKEN: auth, GITHUB_API_URL: baseUrl } = process.env;
  return new Octokit({ auth, baseUrl, retry: { enabled: false }, throttle: { enabled: false } });
}

const inputSchema = z.object({ owner: z.string(), repo: z.string() });

function server() {
  const mcp = new McpServer({ name: "baseline", version: "1.0.0" });
  mcp.registerTool("get_repo", { description: "Get a repository.", inputSchema }, async (args) => {
    const { data } = await (await (client ??= github())).rest.repos.get(args);
    return { content: [{ type: "text", text: JSON.stringify(data) }], structuredContent: data };
  });
  return mcp;
}

if (process.argv.includes("--http")) {
  const [{ createServer }, { toNodeHandler }, { createMcpHandler }] = await Promise.all([
    import("node:http"),
    import("@modelcontextprotocol/node"),
    import("@modelcontextprotocol/server"),
  ]);
  const listener = createServer(toNodeHandler(createMcpHandler(server)));
  listener.listen(0, "127.0.0.1", () => console.error(`http://127.0.0.1:${listener.address().port}/mcp`));
} else {
  (await import("@modelcontextprotocol/server/stdio")).serveStdio(server);
}
