// The answer is a tuple: `[items, nextQuery, response]`, or a scan's `[cursor, items]`.
import { isRecord } from "../../values/shapes.js";
import type { Detected, Evidence } from "../evidence.js";
import { named } from "../inputs.js";
import { type Contents, contentsOf } from "../page.js";
import { valueAt } from "../values.js";

export function detectTuple({ result, inputs, refused }: Evidence): Detected | undefined {
  const [first, second] = result.elements();
  const cursor = named(inputs, /^cursor$/);
  if (cursor && first?.kind === "string" && second?.kind === "array")
    return { paging: { style: "token", tokens: { [cursor.path]: "0" }, end: "0", items: "1" }, item: second.item() };

  const token = named(inputs, /^pagetoken$/);
  if (!token || first?.kind !== "array") return undefined;
  const tokens = { [token.path]: `1.${token.path.split(".").at(-1)}` };
  const manual = refused.find((name) => name === "autoPaginate");
  return { paging: { style: "token", tokens, items: "0", manual }, item: first.item() };
}

/** The raw response, where the tuple has one, holds the items again beside the other fields. */
export function tupleContents(tuple: unknown[], path: string, method: string): Contents {
  const items = valueAt(tuple, path);
  const raw = contentsOf(isRecord(tuple[2]) ? tuple[2] : {}, undefined, method);
  return { ...raw, items: Array.isArray(items) ? items : [] };
}
