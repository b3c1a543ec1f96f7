// A file that a read is about to make or change, held against the arguments of that read.
import { basename, parse, resolve } from "node:path";
import type { Leaf } from "./leaves.js";
import type { Refusal } from "./refusal.js";

/** An SDK may keep what it has read, under the name that it was asked for. */
const OWN_FOLDER = /[\\/][^\\/]*\bcache\b[^\\/]*[\\/]/i;

/** `flags`: those that it is opened with, where they let it be written. */
export function changedFile(file: string, leaves: Leaf[], flags?: unknown): Refusal | undefined {
  const mode = leaves.find(({ value }) => flags !== undefined && value === flags);
  if (mode) return { path: mode.path, reason: "it would open a file for writing" };
  const whole = resolve(file);
  const names = (text: string): boolean =>
    resolve(text) === whole ||
    (!OWN_FOLDER.test(whole) && [basename(whole), parse(whole).name].includes(basename(text)));
  const named = leaves.find(({ value }) => typeof value === "string" && value !== "" && names(value));
  return named && { path: named.path, reason: "the file that it names would be made or changed" };
}
