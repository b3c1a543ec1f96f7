import { PassThrough, finished, type Readable, type Writable } from "node:stream";
import type { JSONRPCMessage, Transport } from "@modelcontextprotocol/server";
import { StdioServerTransport } from "@modelcontextprotocol/server/stdio";

/** Answered only when the connection ends, so it cannot hold the end back. */
const ENDLESS_REQUEST = "subscriptions/listen";

/** Stdio that answers every request before it closes. The library's own transport drops them at the end of input. */
export class PatientStdioTransport implements Transport {
  onclose?: () => void;
  onerror?: (error: Error) => void;
  onmessage?: (message: JSONRPCMessage) => void;

  private readonly feed = new PassThrough();
  private readonly wire: StdioServerTransport;
  private readonly unanswered: unknown[] = [];
  private inputEnded = false;

  constructor(
    private readonly input: Readable,
    output: Writable,
  ) {
    // Each reply that waits for a slow reader adds a listener.
    this.wire = new StdioServerTransport(this.feed, output.setMaxListeners(0));
  }

  async start(): Promise<void> {
    this.wire.onerror = (error) => this.onerror?.(error);
    this.wire.onmessage = (message) => {
      if ("method" in message) {
        if ("id" in message && message.method !== ENDLESS_REQUEST) this.unanswered.push(message.id);
        if (message.method === "notifications/cancelled") this.settle(message.params?.requestId);
      }
      this.onmessage?.(message);
    };
    this.wire.onclose = () => {
      this.input.unpipe(this.feed).pause();
      this.onclose?.();
    };
    await this.wire.start();
    this.input.pipe(this.feed, { end: false });
    finished(this.input, { writable: false }, () => {
      // The last message may lack its newline.
      this.feed.write("\n", () => setImmediate(() => this.endInput()));
    });
  }

  async send(message: JSONRPCMessage): Promise<void> {
    try {
      await this.wire.send(message);
    } finally {
      if (!("method" in message)) this.settle(message.id);
    }
  }

  close(): Promise<void> {
    return this.wire.close();
  }

  private endInput(): void {
    this.inputEnded = true;
    this.closeIfDone();
  }

  private settle(id: unknown): void {
    const position = this.unanswered.indexOf(id);
    if (position >= 0) this.unanswered.splice(position, 1);
    this.closeIfDone();
  }

  private closeIfDone(): void {
    if (this.inputEnded && !this.unanswered.length) void this.close();
  }
}
