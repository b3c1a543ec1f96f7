import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeAtomically } from "./atomic-write.js";
import { fingerprint } from "./checksum.js";

/**
 * The JSON value that `compute` gave for `key` in an earlier process, or else its answer now.
 * The key must name everything that the value depends on, the version of the code included.
 */
export function remembered<T>(cacheDir: string, key: string, compute: () => T): T {
  const file = join(cacheDir, "memos", fingerprint(key));
  const seal = (json: string): string => fingerprint(key + json);
  try {
    const [stored, json = ""] = readFileSync(file, "utf8").split("\n");
    if (stored === seal(json)) return JSON.parse(json) as T;
  } catch {
    // Never stored, or unreadable: the same as forgotten.
  }
  const value = compute();
  try {
    const json = JSON.stringify(value);
    writeAtomically(file, `${seal(json)}\n${json}`);
  } catch {
    // A read-only cache costs time, nothing else.
  }
  return value;
}
