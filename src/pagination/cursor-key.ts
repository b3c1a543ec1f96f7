import { randomBytes } from "node:crypto";
import { linkSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { draftPath } from "../catalog/atomic-write.js";

const KEY_BYTES = 32;
const keys = new Map<string, Buffer>();

/** SDK2MCP_CURSOR_KEY, or else a random key that the processes which share a cache folder share too. */
export function cursorKey(cacheDir: string): Buffer {
  const given = process.env.SDK2MCP_CURSOR_KEY?.trim();
  if (given) return Buffer.from(given);
  let key = keys.get(cacheDir);
  if (!key) keys.set(cacheDir, (key = stored(join(cacheDir, "cursor.key")) ?? create(cacheDir)));
  return key;
}

function stored(file: string): Buffer | undefined {
  try {
    const key = readFileSync(file);
    return key.length === KEY_BYTES ? key : undefined;
  } catch {
    return undefined;
  }
}

function create(cacheDir: string): Buffer {
  const key = randomBytes(KEY_BYTES);
  const file = join(cacheDir, "cursor.key");
  const draft = draftPath(file);
  try {
    mkdirSync(cacheDir, { recursive: true });
    writeFileSync(draft, key, { mode: 0o600 });
    try {
      // Unlike a rename, a link fails if another process got there first.
      linkSync(draft, file);
    } catch {
      if (!stored(file)) renameSync(draft, file);
    }
    rmSync(draft, { force: true });
  } catch {
    // With a cache that cannot be written, cursors last as long as this process.
  }
  return stored(file) ?? key;
}
