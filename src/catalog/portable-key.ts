import { fingerprint } from "./checksum.js";

const PORTABLE = /^[a-zA-Z0-9_.-]{1,64}$/;
/** A direct tool takes its call options under these keys, and refuses a misspelt `_dryRun`. */
const CALL_OPTION = /^_(select|limit|cursor|view)$/;
const DRY_RUN = /^_dry[_-]?run$/i;
const SPELLED: Record<string, string> = { "<": "_lt", ">": "_gt", "=": "_eq", "!": "_not" };

/**
 * A top-level key that every client accepts. Most names are their own. The others end in a hash of the name, which
 * keeps `$filter` apart from both `@filter` and a real `filter`.
 */
export function portableKey(name: string): string {
  if (PORTABLE.test(name) && !CALL_OPTION.test(name) && !DRY_RUN.test(name)) return name;
  const readable = name.replace(/[^a-zA-Z0-9_.-]/g, (character) => SPELLED[character] ?? "_").replace(/^_+|_+$/g, "");
  return `${readable.slice(0, 57)}_${fingerprint(name).slice(2, 8)}`;
}
