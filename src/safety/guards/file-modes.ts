import { constants } from "node:fs";
import { leavesOf } from "./leaves.js";
import type { Refusal } from "./refusal.js";

const WRITING_BITS = constants.O_WRONLY | constants.O_RDWR | constants.O_CREAT | constants.O_TRUNC | constants.O_APPEND;

/** Whether a file opened with these flags can be made or changed. */
export function opensToWrite(flags: unknown): boolean {
  if (typeof flags === "number") return (flags & WRITING_BITS) !== 0;
  return typeof flags === "string" && /^(?:[xs]?[wa][xs]?\+?|s?rs?\+)$/.test(flags);
}

/** For an SDK that works on this machine, whose files may be opened by native code that nothing can watch. */
export function writingFileMode(args: Record<string, unknown>): Refusal | undefined {
  const found = leavesOf(args).find(({ path, value }) => /^flags?$/.test(path.at(-1) ?? "") && opensToWrite(value));
  return found && { path: found.path, reason: "refused: it would open a file for writing, in a read" };
}
