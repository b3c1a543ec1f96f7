import {
  ProtocolError,
  ProtocolErrorCode,
  ResourceNotFoundError,
  Server,
  type CallToolResult,
  type ServerContext,
  type Transport,
} from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import type { Settings } from "../config/settings.js";
import type { Result } from "../contract/result.js";
import type { Engine } from "../engine/engine.js";
import { textOf } from "../executor/output/fit.js";
import { elicitation } from "./elicitation.js";
import { PROGRAM_TOOL_NAMES } from "./program-tools.js";
import { filledPrompt, listedPrompt } from "./prompts.js";
import type { Readable } from "./resources.js";
import { SEARCH_TOOL_NAMES } from "./search-tools.js";
import type { ToolSet } from "./tool-set.js";

/** All that a server offers, shared by its connections. */
export interface Offer {
  engine: Engine;
  settings: Settings;
  tools: ToolSet;
  instructions: string;
}

export interface Connection {
  /** Resolves when either side has closed the transport. */
  closed: Promise<void>;
  close(): Promise<void>;
}

/** Serves both protocol eras on one transport. The client's first message picks the era. */
export function serveOn(transport: Transport, offer: Offer): Connection {
  const { log } = offer.engine;
  const ownersHandler = transport.onclose;
  // Despite its name, this entry takes any transport that carries a single connection.
  const handle = serveStdio(() => protocolServer(offer), { transport, onerror: (error) => log.warn(brief(error)) });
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

/** Over HTTP this runs once per request, so it builds nothing that can be shared. */
export function protocolServer({ engine, settings, tools, instructions }: Offer): Server {
  const { prompts = [] } = settings;
  const capabilities = { tools: {}, resources: {}, prompts: {} };
  const server = new Server({ name: "sdk2mcp", version: SDK2MCP_VERSION }, { capabilities, instructions });
  const resources = async (): Promise<Readable[]> => (await import("./resources.js")).resourcesOf(engine, settings);
  server.setRequestHandler("resources/list", async () => ({
    resources: (await resources()).map(({ read, ...resource }) => resource),
  }));
  server.setRequestHandler("resources/templates/list", () => ({ resourceTemplates: [] }));
  server.setRequestHandler("resources/read", async ({ params: { uri } }) => {
    const resource = (await resources()).find((one) => one.uri === uri);
    if (!resource) throw new ResourceNotFoundError(uri);
    return { contents: [{ uri, mimeType: resource.mimeType, text: await resource.read() }] };
  });
  server.setRequestHandler("prompts/list", () => ({ prompts: prompts.map(listedPrompt) }));
  server.setRequestHandler("prompts/get", ({ params }) => filledPrompt(prompts, params.name, params.arguments));
  server.setRequestHandler("tools/list", async () => ({ tools: await tools.list() }));
  server.setRequestHandler("tools/call", async ({ params }, { mcpReq }) => {
    const asking = elicitation(server, mcpReq);
    const oversight = { signal: mcpReq.signal, onProgress: progressSender(mcpReq), confirm: asking.confirm };
    const result = await tools.call(params.name, params.arguments ?? {}, {
      ...oversight,
      answered: Object.keys(mcpReq.inputResponses ?? {}),
    });
    if (result.error?.code === "unknown_operation" && namesDirectTool(params.name)) {
      const { message, hint = "" } = result.error;
      throw new ProtocolError(ProtocolErrorCode.InvalidParams, `${message} ${hint}`.trim());
    }
    return asking.question ?? toolResult(result);
  });
  return server;
}

/** The protocol has an error for an unknown tool. An unknown id, as the tool or as an argument, is the agent's to mend. */
function namesDirectTool(name: string): boolean {
  return !name.includes(".") && ![...SEARCH_TOOL_NAMES, ...PROGRAM_TOOL_NAMES].includes(name);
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

function toolResult(whole: Result): CallToolResult {
  const { images = [], ...result } = whole;
  return {
    content: [
      { type: "text", text: textOf(whole.images ? result : whole) },
      ...images.map(({ mimeType, base64 }) => ({ type: "image" as const, mimeType, data: base64 })),
    ],
    structuredContent: result,
    ...(result.error && { isError: true }),
  };
}

function brief(error: Error): string {
  return error.name === "ZodError" ? "Ignored a message that is not JSON-RPC." : `MCP: ${error.message}`;
}
