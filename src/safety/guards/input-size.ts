import type { Refusal } from "./refusal.js";

const MAX_INPUT_CHARS = 8_000_000;
const MAX_VALUES = 200_000;
const MAX_DEPTH = 64;

/** Checked before anything else walks the arguments. It stops at the limit, so a cycle or a huge value costs little. */
export function oversized(args: unknown): Refusal | undefined {
  let chars = 0;
  let values = 0;
  const visit = (value: unknown, depth: number): string | undefined => {
    chars += typeof value === "string" ? value.length : ArrayBuffer.isView(value) ? value.byteLength : 0;
    if (chars > MAX_INPUT_CHARS)
      return `the arguments hold more than ${MAX_INPUT_CHARS.toLocaleString("en")} characters`;
    if (++values > MAX_VALUES) return `the arguments hold more than ${MAX_VALUES.toLocaleString("en")} values`;
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return undefined;
    if (depth >= MAX_DEPTH) return `the arguments are nested more than ${MAX_DEPTH} levels deep`;
    const keys = Array.isArray(value) ? [] : Object.keys(value);
    for (const key of keys) chars += key.length;
    for (const inner of Array.isArray(value) ? value : Object.values(value)) {
      const reason = visit(inner, depth + 1);
      if (reason) return reason;
    }
    return undefined;
  };
  const reason = visit(args, 0);
  return reason === undefined ? undefined : { path: [], reason };
}
