import type { Result } from "../../contract/result.js";

/** Adds to what a result already has to say. */
export function withNotice(result: Result, notice: string | undefined | false): Result {
  return notice ? { ...result, notice: result.notice ? `${result.notice} ${notice}` : notice } : result;
}
