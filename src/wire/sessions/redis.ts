// Redis's protocol. The server drops a blocked command when its connection closes, so there is nothing to cancel.
import { type Protocol, type Recogniser, TRANSACTION } from "./protocol.js";

/** A command's name, and the start of its first argument. */
const COMMAND = /^\*\d+\r\n\$\d+\r\n(\w+)\r\n(?:\$\d+\r\n(\w*))?/;
const commandIn = (bytes: Buffer): string[] => COMMAND.exec(bytes.toString("latin1", 0, 64))?.slice(1) ?? [];

export const redis: Recogniser = (first, from) =>
  from === "client" && commandIn(first).length > 0 ? new Redis() : undefined;

class Redis implements Protocol {
  private queues = false;
  private watches = false;
  /** The database that a new connection would be in, and the one that this is in. */
  private home = "0";
  private database = "0";

  sent(bytes: Buffer, byCall: boolean): void {
    const [command = "", argument = ""] = commandIn(bytes);
    const name = command.toLowerCase();
    if (name === "multi") this.queues = true;
    if (name === "watch" || name === "unwatch") this.watches = name === "watch";
    if (name === "exec" || name === "discard") this.queues = this.watches = false;
    if (name === "select") this.database = argument;
    if (name === "select" && !byCall) this.home = argument;
  }

  received(): void {}

  holds(): string | undefined {
    if (this.queues || this.watches) return TRANSACTION;
    return this.database === this.home ? undefined : `the choice of database ${this.database}`;
  }
}
