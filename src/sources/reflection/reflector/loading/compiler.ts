// In the bundle, this stands for `ts-morph`. Reflection needs only the compiler inside it, not its wrappers for editing.
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import type * as morph from "ts-morph";

interface Common {
  ts: typeof morph.ts;
  getLibFiles(): { fileName: string; text: string }[];
}

// The compiler has thousands of warm functions and few hot ones. Inlining them in full costs V8 more than it saves.
setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");

const common = createRequire(createRequire(import.meta.url).resolve("ts-morph"))("@ts-morph/common") as Common;

/** A copy, because each member of the original is behind two getters, and some are read for every node. */
export const ts = { ...common.ts };

/** The text of each file of the compiler's standard library, by name. */
export const LIBRARY_FILES = new Map(common.getLibFiles().map(({ fileName, text }) => [fileName, text]));
