import type { MethodCall } from "../auth/plugin.js";
import type { ResultError } from "../contract/result.js";
import type { Target } from "../sources/source.js";
import type { Ticket } from "../wire/ticket.js";
import type { PreparedCall } from "./prepare.js";

/** A call on its way to an SDK. */
export interface RunningCall extends PreparedCall {
  target: Target;
  /** Aborts with an `Interrupted` when the call runs out of time or is cancelled, and with the reason when the wire ends it. */
  signal: AbortSignal;
  /** When time runs out, on the clock of `performance.now()`. */
  deadline: number;
  /** The most characters that the result may have. */
  maxChars: number;
  progress(message: string): void;
  /** The result's error for anything that this call has thrown. */
  explain(error: unknown): ResultError;
  /** For a plugin that bounds an answer as it arrives. */
  answer?: Omit<MethodCall, "module">;
  /** What the wire has seen of it. */
  ticket: Ticket;
}
