import { once } from "node:events";
import { type NetConnectOpts, type Socket, connect } from "node:net";
import pTimeout from "p-timeout";
import { mysql } from "./mysql.js";
import { postgres } from "./postgres.js";
import type { CancelMeans, Protocol, Recogniser } from "./protocol.js";
import { redis } from "./redis.js";

const PROTOCOLS: Recogniser[] = [postgres, mysql, redis];
const HTTP_REQUEST = /^[A-Z]+ \S+ HTTP\/\d/;
const CANCEL_TIMEOUT_MS = 5000;

/** One connection that a client has opened. */
export class Session {
  /** The calls that have written to it and have not ended. */
  readonly users = new WeakSet<object>();
  /** Whether what it holds was left there by one call for the next. */
  spansCalls = false;
  /** Unknown until its first bytes. An HTTP connection is its agent's, and is no part of the client's state. */
  kind?: "http" | "held";
  private protocol?: Protocol;
  private address?: NetConnectOpts;
  private isCut = false;

  constructor(
    private readonly socket: Socket,
    path: string | undefined,
  ) {
    socket.once("connect", () => {
      this.address = path ? { path } : { host: socket.remoteAddress, port: socket.remotePort ?? 0 };
    });
  }

  /** Whether to pass the bytes on. */
  sent(bytes: () => Buffer, call: object | undefined): boolean {
    if (this.isCut) return false;
    if (call) this.users.add(call);
    if (!this.kind) this.recognise(bytes(), "client");
    this.protocol?.sent(bytes(), call !== undefined);
    return true;
  }

  received(bytes: Buffer): void {
    if (!this.kind) this.recognise(bytes, "server");
    this.protocol?.received(bytes);
  }

  holds(): string | undefined {
    return this.protocol?.holds();
  }

  /** Stops the server's work, and closes. It stays open until then, so that the id to cancel is still its own. */
  async cut(runAside: CancelMeans["runAside"]): Promise<void> {
    if (this.isCut) return;
    this.isCut = true;
    try {
      const cancelled = this.protocol?.cancel?.({ runAside, sendAside: (bytes) => this.sendAside(bytes) });
      if (cancelled) await pTimeout(cancelled, { milliseconds: CANCEL_TIMEOUT_MS });
    } finally {
      this.socket.destroy();
    }
  }

  private recognise(first: Buffer, from: "client" | "server"): void {
    this.kind = HTTP_REQUEST.test(first.toString("latin1", 0, 8192)) ? "http" : "held";
    for (const recogniser of PROTOCOLS) this.protocol ??= recogniser(first, from);
  }

  private async sendAside(bytes: Buffer): Promise<void> {
    if (!this.address) return;
    const aside = connect({ ...this.address, timeout: CANCEL_TIMEOUT_MS }, () => aside.write(bytes));
    await once(
      aside.resume().once("timeout", () => aside.destroy()),
      "close",
    );
  }
}
