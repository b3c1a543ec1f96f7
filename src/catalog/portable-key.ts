import { fingerprint } from "./checksum.js";

const PORTABLE = /^[a-zA-Z0-9_.-]{1,64}$/;
const SPELLED: Record<string, string> = { "<": "_lt", ">": "_gt", "=": "_eq", "!": "_not" };

/**
 * A top-level key that every client accepts. Most names are their own. The others end in a hash of the name, which
 * keeps `$filter` apart from both `@filter` and a real `filter`.
 */
export function portableKey(name: string): string {
  if (PORTABLE.test(name)) return name;
  const readable = name.replace(/[^a-zA-Z0-9_.-]/g, (character) => SPELLED[character] ?? "_").replace(/^_+|_+$/g, "");
  return `${readable.slice(0, 57)}_${fingerprint(name).slice(2, 8)}`;
}
