// The result of a run.
import type { Result, ResultError } from "../contract/result.js";
import { nearest } from "../text/did-you-mean.js";
import type { Bridge } from "./bridge.js";
import type { GuestFailure } from "./messages.js";

const NOT_HERE = /^(?:require|process|fetch|Buffer|setInterval|window|document|module|exports)$/;

/** An operation's error keeps its code. All else that a program can do wrong is `invalid_arguments`. */
export function errorOf({ message, hint, line, call }: GuestFailure, { errors }: Bridge, sdks: string[]): ResultError {
  const own = call === undefined ? undefined : errors.get(call);
  const where = line === undefined ? "" : ` (line ${line})`;
  if (own) return { ...own, message: own.message + where };
  return {
    code: "invalid_arguments",
    origin: "arguments",
    message: `${message}${where || "."}`,
    hint: hint ?? hintFor(/^ReferenceError: '?([\w$]+)'? is not defined/.exec(message)?.[1], sdks),
  };
}

function hintFor(missing: string | undefined, sdks: string[]): string {
  if (missing === undefined)
    return "Correct the program. A call gives its data itself, with no wrapper, and needs await.";
  const [near] = NOT_HERE.test(missing) ? [] : nearest(missing, sdks, 1);
  const bytes = missing === "Buffer" ? " For bytes, use atob, btoa, TextEncoder and TextDecoder." : "";
  const globals = `A program has no process, file, network or module. Its SDKs are globals: ${sdks.join(", ")}.${bytes}`;
  return near ? `Did you mean ${near}?` : globals;
}

/** Data and logs have been bounded in the sandbox. A long list of writes gives way, and is counted instead. */
export function fitWrites(result: Result, maxChars: number): Result {
  const { writes = [] } = result;
  if (JSON.stringify(result).length <= maxChars || writes.length === 0) return result;
  const counts = new Map<string, number>();
  for (const { outcome } of writes) counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  const tally = [...counts].map(([outcome, count]) => `${count} ${outcome}`).join(", ");
  const truncated = { hint: `Only the first of ${writes.length} writes are listed. In all: ${tally}.` };
  let room = maxChars - JSON.stringify({ ...result, writes: [], truncated }).length;
  return { ...result, writes: writes.filter((write) => (room -= JSON.stringify(write).length + 1) >= 0), truncated };
}
