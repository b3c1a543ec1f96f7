#!/usr/bin/env node
// The installed command. It runs the bundled program from V8's compiled code where it can, which saves a quarter of a
// start. Node offers this itself only from version 22.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import { writeAtomically } from "../catalog/atomic-write.js";
import { usualCacheDir } from "../config/cache-dir.js";
import type * as program from "./main.js";

/** By then a server has answered its first requests, so the functions that they need are compiled. */
const SETTLED_MS = 1000;
const SEAL_BYTES = 32;

const filename = fileURLToPath(new URL("program.cjs", import.meta.url));
const cacheDir = process.env.SDK2MCP_CACHE_DIR?.trim() || usualCacheDir();
const cacheFile = join(cacheDir, "code", `${SDK2MCP_VERSION}-node${process.versions.node}-${process.arch}`);

/** V8 checks neither the source nor the bytes, and would crash on a damaged file. */
function seal(content: Uint8Array): Buffer {
  return createHash("sha256").update(PROGRAM_HASH).update(content).digest();
}

/** The file is a seal, a byte that says whether a server wrote it, and the code. */
function load(): { code: Buffer; fromServer: boolean } | undefined {
  try {
    const bytes = readFileSync(cacheFile);
    const content = bytes.subarray(SEAL_BYTES);
    return seal(content).equals(bytes.subarray(0, SEAL_BYTES))
      ? { code: content.subarray(1), fromServer: content[0] === 1 }
      : undefined;
  } catch {
    return undefined;
  }
}

const cached = load();
const script = new Script(readFileSync(filename, PROGRAM_ENCODING), { filename, cachedData: cached?.code });
let saved = script.cachedDataRejected ? undefined : cached;
let serving = false;

function save(): void {
  if (saved && (saved.fromServer || !serving)) return;
  saved = { code: script.createCachedData(), fromServer: serving };
  const content = Buffer.concat([Buffer.of(Number(serving)), saved.code]);
  try {
    writeAtomically(cacheFile, Buffer.concat([seal(content), content]));
  } catch {
    // A read-only cache costs time, nothing else.
  }
}

process.on("exit", save);
// The program always ends the process itself. If it runs out of work instead, a command was left unfinished.
process.on("beforeExit", () => (process.exitCode = 1));
const evaluate = script.runInThisContext() as (require: NodeJS.Require, moduleUrl: string) => typeof program;
void evaluate(require, import.meta.url).main(() => {
  serving = true;
  setTimeout(save, SETTLED_MS).unref();
});
