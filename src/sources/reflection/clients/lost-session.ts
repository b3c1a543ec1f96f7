import { CallError } from "../../../contract/call-error.js";
import { leavesOf } from "../../../safety/guards/leaves.js";
import { TRANSACTION } from "../../../wire/sessions/protocol.js";

const COMMIT = /^\s*(?:commit|end)(?:\s+(?:work|transaction))?[\s;]*$/i;

/** What went with a client's connection. It outlives the client, so that the next call is told instead of going on. */
export class LostSession {
  private untold?: string;
  /** A server answers a commit with no transaction as if it had worked. */
  private lacksTransaction = false;

  note(held: string): void {
    this.untold = held;
    this.lacksTransaction = held === TRANSACTION;
  }

  /** The caller has begun again. */
  forget(): void {
    if (!this.untold) this.lacksTransaction = false;
  }

  /** Throws for the first call after a loss, and for the commit of the transaction that was lost. */
  admit(id: string, args: Record<string, unknown>): void {
    const commits = this.lacksTransaction && isCommit(args);
    const held = this.untold ?? (commits ? TRANSACTION : undefined);
    if (held === undefined) return;
    this.untold = undefined;
    if (commits) this.lacksTransaction = false;
    throw new CallError({
      code: "sdk_error",
      origin: "sdk",
      message: `The session was lost, and with it ${held}. ${id} was not sent.`,
      hint:
        held === TRANSACTION
          ? "The transaction was rolled back, unless its commit had been sent. Begin it again: the next call has a new session."
          : "The next call has a new session. Set it up again first.",
    });
  }
}

function isCommit(args: Record<string, unknown>): boolean {
  return leavesOf(args).some(({ value }) => typeof value === "string" && COMMIT.test(value));
}
