import { createHash } from "node:crypto";
import type { Json } from "../catalog/schema.js";
import { isRecord } from "../values/shapes.js";

/** Eight characters that stand for a value, whatever the order of its keys. */
export function digest(value: Json): string {
  const sorted = (_: string, part: unknown): unknown =>
    isRecord(part) ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part;
  return createHash("sha256").update(JSON.stringify(value, sorted)).digest("base64url").slice(0, 8);
}
