import { CLI, ROOT } from "./cli.js";

const INFO = { name: "sdk2mcp-tests", version: "1.0.0" };
/** Long enough for a first reflection on a busy machine. */
const PATIENCE = { timeout: 180_000 };

const capabilitiesFor = (elicit) => (elicit ? { capabilities: { elicitation: { form: {} } } } : {});

/** Each speaks its own era of the protocol. */
const CLIENTS = {
  "@modelcontextprotocol/sdk": async (elicit) => {
    const { Client } = await import("@modelcontextprotocol/sdk/client/index.js");
    const { StdioClientTransport } = await import("@modelcontextprotocol/sdk/client/stdio.js");
    const { ElicitRequestSchema } = await import("@modelcontextprotocol/sdk/types.js");
    const client = new Client(INFO, capabilitiesFor(elicit));
    if (elicit) client.setRequestHandler(ElicitRequestSchema, elicit);
    return { client, StdioClientTransport, callTool: (request) => client.callTool(request, undefined, PATIENCE) };
  },
  "@modelcontextprotocol/client": async (elicit) => {
    const { Client } = await import("@modelcontextprotocol/client");
    const { StdioClientTransport } = await import("@modelcontextprotocol/client/stdio");
    const client = new Client(INFO, {
      versionNegotiation: { mode: { pin: "2026-07-28" } },
      ...capabilitiesFor(elicit),
    });
    if (elicit) client.setRequestHandler("elicitation/create", elicit);
    return { client, StdioClientTransport, callTool: (request) => client.callTool(request, PATIENCE) };
  },
};

export const CLIENT_PACKAGES = Object.keys(CLIENTS);

/** Starts the built server with `args`, and connects a real MCP client to it over stdio. `elicit` answers for its user. */
export async function connect(args, { env, elicit, cwd = ROOT, clientPackage = "@modelcontextprotocol/client" } = {}) {
  const { client, StdioClientTransport, callTool } = await CLIENTS[clientPackage](elicit);
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [CLI, ...args],
    cwd,
    env: { ...process.env, ...env },
    stderr: "pipe",
  });
  let stderr = "";
  transport.stderr.on("data", (chunk) => (stderr += chunk));
  try {
    await client.connect(transport, PATIENCE);
  } catch (cause) {
    throw new Error(`The server did not start:\n${stderr}`, { cause });
  }
  return {
    client,
    tools: async () => (await client.listTools(undefined, PATIENCE)).tools,
    /** The result object: `{data}`, `{error}` and so on. */
    call: async (name, input = {}) => (await callTool({ name, arguments: input })).structuredContent,
    stderr: () => stderr,
    close: () => client.close(),
  };
}
