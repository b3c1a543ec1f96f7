import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { property } from "../../values/members.js";

const SESSION = "mcp-session-id";
const MOST_EARLY = 1000;
const LONGEST_KEY = 300;

/**
 * A 2025 client cancels a call with a POST of its own, by an id that other clients use too. So each is given a session
 * id to tell it by. Nothing else is kept under that id, and any replica accepts it.
 */
export class Cancellations {
  private readonly running = new Map<string, Set<AbortController>>();
  /** A cancellation can overtake its call, as each has its own connection. */
  private readonly early = new Set<string>();

  /** Acts on one POST. The signal aborts when its caller hangs up, or cancels it. */
  follow(request: IncomingMessage, response: ServerResponse, body: unknown): AbortSignal {
    const controller = new AbortController();
    response.on("close", () => response.writableFinished || controller.abort());
    const messages: unknown[] = Array.isArray(body) ? body : [body];
    for (const message of messages) {
      const method = property(message, "method");
      if (method === "initialize") response.setHeader(SESSION, randomUUID());
      else if (method === "notifications/cancelled")
        this.cancel(request, property(property(message, "params"), "requestId"));
      // The calls of a batch share one reply, so none can be ended alone.
      else if (method === "tools/call" && messages.length === 1)
        this.hold(keyOf(request, property(message, "id")), controller, response);
    }
    return controller.signal;
  }

  private hold(key: string, controller: AbortController, response: ServerResponse): void {
    if (this.early.delete(key)) return controller.abort();
    const calls = this.running.get(key) ?? new Set();
    this.running.set(key, calls.add(controller));
    response.on("close", () => calls.delete(controller) && calls.size === 0 && this.running.delete(key));
  }

  private cancel(request: IncomingMessage, id: unknown): void {
    const key = keyOf(request, id);
    const [call, other] = this.running.get(key) ?? [];
    // Callers that send no session id can look alike, and one must not end the other's call.
    if (call) return other ? undefined : call.abort();
    if (!request.headers[SESSION] || key.length > LONGEST_KEY) return;
    const [oldest] = this.early.add(key);
    if (oldest && this.early.size > MOST_EARLY) this.early.delete(oldest);
  }
}

function keyOf({ headers, socket }: IncomingMessage, id: unknown): string {
  return JSON.stringify([headers[SESSION] ?? [socket.remoteAddress, headers["user-agent"]], id]);
}
