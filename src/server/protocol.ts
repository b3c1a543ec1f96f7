import { Server, type CallToolResult, type ServerContext, type Transport } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import type { Log } from "../config/log.js";
import type { Result } from "../executor/result.js";
import { elicitation } from "./elicitation.js";
import type { ToolSet } from "./tool-set.js";

export interface Connection {
  /** Resolves when either side has closed the transport. */
  closed: Promise<void>;
  close(): Promise<void>;
}

/** Serves both protocol eras on one transport. The client's first message picks the era. */
export function serveOn(transport: Transport, tools: ToolSet, log: Log): Connection {
  const ownersHandler = transport.onclose;
  // Despite its name, this entry takes any transport that carries a single connection.
  const handle = serveStdio(() => protocolServer(tools), { transport, onerror: (error) => log.warn(brief(error)) });
  const entryHandler = transport.onclose;
  const closed = new Promise<void>((resolve) => {
    transport.onclose = () => {
      entryHandler?.();
      ownersHandler?.();
      resolve();
    };
  });
  return { closed, close: () => handle.close() };
}

function protocolServer(tools: ToolSet): Server {
  const server = new Server({ name: "sdk2mcp", version: SDK2MCP_VERSION }, { capabilities: { tools: {} } });
  server.setRequestHandler("tools/list", async () => ({ tools: await tools.list() }));
  server.setRequestHandler("tools/call", async ({ params }, { mcpReq }) => {
    const asking = elicitation(server, mcpReq);
    const oversight = { signal: mcpReq.signal, onProgress: progressSender(mcpReq), confirm: asking.confirm };
    const result = await tools.call(params.name, params.arguments ?? {}, oversight);
    return asking.question ?? toolResult(result);
  });
  return server;
}

/** Only a client that sent a token wants progress. */
function progressSender(request: ServerContext["mcpReq"]): ((message: string) => void) | undefined {
  const progressToken = request._meta?.progressToken;
  if (progressToken === undefined) return undefined;
  let progress = 0;
  return (message) => {
    const params = { progressToken, progress: ++progress, message };
    // A client that has gone away must not fail the call.
    request.notify({ method: "notifications/progress", params }).catch(() => {});
  };
}

function toolResult({ images = [], ...result }: Result): CallToolResult {
  return {
    content: [
      { type: "text", text: JSON.stringify(result) },
      ...images.map(({ mimeType, base64 }) => ({ type: "image" as const, mimeType, data: base64 })),
    ],
    structuredContent: result,
    ...(result.error && { isError: true }),
  };
}

function brief(error: Error): string {
  return error.name === "ZodError" ? "Ignored a message that is not JSON-RPC." : `MCP: ${error.message}`;
}
