import type { ResultError } from "../contract/result.js";
import type { Target } from "../sources/source.js";
import type { PreparedCall } from "./prepare.js";

/** A call on its way to an SDK. */
export interface RunningCall extends PreparedCall {
  target: Target;
  /** Aborts, with an `Interrupted`, when the call runs out of time or is cancelled. */
  signal: AbortSignal;
  /** When time runs out, on the clock of `performance.now()`. */
  deadline: number;
  /** The most characters that the result may have. */
  maxChars: number;
  progress(message: string): void;
  /** The result's error for anything that this call has thrown. */
  explain(error: unknown): ResultError;
  /** Told just before a method of the SDK is called, after which a write may have happened. */
  onSend(): void;
}
