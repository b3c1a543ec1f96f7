import type { ResultError } from "./result.js";

/** Thrown anywhere in a call; the executor turns it into `{error}`. */
export class CallError extends Error {
  constructor(readonly detail: ResultError) {
    super(detail.message);
  }
}
