import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeAtomically } from "./atomic-write.js";
import { fingerprint } from "./checksum.js";

/**
 * The JSON value that `compute` gave for `key` in an earlier process, or else its answer now.
 * The key must name everything that the value depends on, the version of the code included.
 */
export function remembered<T>(cacheDir: string, key: string, compute: () => T): T {
  const known = recall(cacheDir, key);
  if (known !== undefined) return known as T;
  const value = compute();
  remember(cacheDir, key, value);
  return value;
}

export function recall(cacheDir: string, key: string): unknown {
  try {
    const [stored, json = ""] = readFileSync(fileOf(cacheDir, key), "utf8").split("\n");
    return stored === fingerprint(key + json) ? JSON.parse(json) : undefined;
  } catch {
    // Never stored, or unreadable: the same as forgotten.
    return undefined;
  }
}

export function remember(cacheDir: string, key: string, value: unknown): void {
  try {
    const json = JSON.stringify(value);
    writeAtomically(fileOf(cacheDir, key), `${fingerprint(key + json)}\n${json}`);
  } catch {
    // A read-only cache costs time, nothing else.
  }
}

function fileOf(cacheDir: string, key: string): string {
  return join(cacheDir, "memos", fingerprint(key));
}
