import type { IncomingMessage, ServerResponse } from "node:http";
import { SSEServerTransport } from "@modelcontextprotocol/sdk/server/sse.js";
import { type Offer, serveOn } from "../protocol.js";
import { refuse } from "./replies.js";

const MOST_SESSIONS = 1000;
/** Proxies end a stream that has been silent for a minute. */
const KEEP_ALIVE_MS = 15_000;

/** The HTTP+SSE transport of older clients. Unlike `/mcp` it has sessions, each tied to this process. */
export class SseSessions {
  private readonly transports = new Map<string, SSEServerTransport>();

  constructor(private readonly offer: Offer) {}

  open(response: ServerResponse): void {
    if (this.transports.size >= MOST_SESSIONS) return void refuse(response, 503, "Too many open streams. Use /mcp.");
    response.setHeader("x-accel-buffering", "no");
    const transport = new SSEServerTransport("/messages", response);
    this.transports.set(transport.sessionId, transport);
    const keepAlive = setInterval(() => response.writableEnded || response.write(":\n\n"), KEEP_ALIVE_MS);
    response.on("close", () => {
      clearInterval(keepAlive);
      this.transports.delete(transport.sessionId);
    });
    serveOn(transport, this.offer);
  }

  async post(id: string, request: IncomingMessage, response: ServerResponse, body: unknown): Promise<void> {
    const transport = this.transports.get(id);
    if (transport) await transport.handlePostMessage(request, response, body);
    else refuse(response, 404, "There is no such session here. Open /sse again.");
  }

  async close(): Promise<void> {
    await Promise.all([...this.transports.values()].map((transport) => transport.close()));
  }
}
