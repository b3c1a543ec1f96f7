import type { IncomingMessage, ServerResponse } from "node:http";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { McpHttpHandler } from "@modelcontextprotocol/server";

/**
 * Hands a POST whose body has been read to the MCP library. Its own adapter would turn the body back into a web stream
 * and send each reply in chunks, and web streams are slow to make on Node 20.
 */
export async function forward(
  mcp: McpHttpHandler,
  request: IncomingMessage,
  response: ServerResponse,
  parsedBody: unknown,
  signal: AbortSignal,
): Promise<void> {
  if (signal.aborted) return void response.writeHead(202).end();
  const headers = Object.entries(request.headers).map(([name, value]): [string, string] => [name, String(value)]);
  const outgoing = new Request(`http://${request.headers.host}/mcp`, {
    method: "POST",
    headers,
    signal,
  });

  const answer = await mcp.fetch(outgoing, { parsedBody });
  response.statusCode = answer.status;
  for (const [name, value] of answer.headers) response.setHeader(name, value);
  if (!answer.body) return void response.end();
  if (answer.headers.get("content-type")?.startsWith("text/event-stream")) {
    response.flushHeaders();
    // It fails only when the caller has gone, and then there is nobody to tell.
    return pipeline(Readable.fromWeb(answer.body), response).catch(() => undefined);
  }
  response.end(Buffer.from(await answer.arrayBuffer()));
}
