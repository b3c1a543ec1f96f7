import type { Result } from "../../contract/result.js";
import { type Drain, positionOf } from "../../pagination/drain.js";
import { isRecord } from "../../values/shapes.js";
import { fit } from "../output/fit.js";
import type { CursorFor } from "./cursors.js";

const GO_ON = "Pass page.nextCursor as cursor for more, or use select to fit more in.";
const WRITE_CUT = "This is only the start of the answer. Do not repeat a write for the rest.";
const ITEM_CUT = "This item is too large to show whole; use select on its fields.";

/** All that a drain holds, with no cursor yet. */
export function wholeList({ entries, fields, notice }: Drain): Result {
  const data: unknown[] = [];
  const lists = new Map<string | undefined, unknown[]>([[undefined, data]]);
  for (const { list, value } of entries) {
    if (!lists.has(list)) lists.set(list, []);
    lists.get(list)?.push(value);
  }
  const rest = Object.entries(fields).map(([key, value]) => [key, lists.get(key) ?? value] as const);
  return { data, ...(rest.length > 0 && { rest: Object.fromEntries(rest) }), ...(notice && { notice }) };
}

/** The first `end` entries of what `wholeList` gave, with the cursor of the first that is left out. */
export function listResult(whole: Result, drain: Drain, end: number, cursorFor: CursorFor | undefined): Result {
  const counts = new Map<string | undefined, number>();
  for (const { list } of drain.entries.slice(0, end)) counts.set(list, (counts.get(list) ?? 0) + 1);
  const start = (value: unknown, list?: string): unknown =>
    Array.isArray(value) ? value.slice(0, counts.get(list) ?? 0) : value;
  const rest = Object.entries(whole.rest ?? {}).map(([key, value]) => [key, start(value, key)] as const);
  const left = drain.entries[end];
  const next = left ? positionOf(left) : drain.next;
  return {
    ...whole,
    data: start(whole.data),
    page: { count: counts.get(undefined) ?? 0, ...(next && cursorFor && { nextCursor: cursorFor(next) }) },
    ...(whole.rest && { rest: Object.fromEntries(rest) }),
    ...(next && !cursorFor && { truncated: { hint: WRITE_CUT } }),
  };
}

export interface Cut {
  maxChars: number;
  /** Selects and abridges, item by item. */
  present: (result: Result) => Result;
  cursorFor?: CursorFor;
  /** Another way to fit more in. */
  offer?: string;
}

/** The longest beginning of a list that fits once it is presented. */
export function cutList(whole: Result, drain: Drain, { maxChars, present, cursorFor, offer }: Cut): Result {
  const { entries } = drain;
  const upTo = (end: number): Result => {
    const cut = drain.total === undefined ? "Cut to the size limit." : `Cut to ${end} of ${drain.total} items.`;
    const hint = cursorFor && end < entries.length && [cut, GO_ON, offer].filter(Boolean).join(" ");
    return present({ ...listResult(whole, drain, end, cursorFor), ...(hint && { truncated: { hint } }) });
  };
  const fits = (result: Result): boolean => size(result) <= maxChars;

  let best = upTo(entries.length);
  if (fits(best)) return best;
  // One entry is always given, so that following cursors always ends.
  let [low, high] = [Math.min(1, entries.length), entries.length];
  best = upTo(low);
  if (!fits(best)) return squeezed(best, maxChars);
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    const tried = upTo(middle);
    if (fits(tried)) [low, best] = [middle, tried];
    else high = middle;
  }
  return best;
}

/** For a single entry that does not fit. The advice goes first, then part of the other fields, then part of the item. */
function squeezed({ truncated, ...result }: Result, maxChars: number): Result {
  if (size(result) <= maxChars) return result;
  const room = maxChars - size({ ...result, rest: {}, truncated: { hint: ITEM_CUT } });
  const share = Math.max(room, Math.floor(maxChars / 4));
  if (size(result.rest ?? {}) <= share) return fit(result, maxChars, { advice: ITEM_CUT });
  const { data } = fit({ data: result.rest }, share, { advice: "" });
  const rest = isRecord(data) ? data : {};
  return fit({ ...result, rest, truncated: { hint: "rest is too large to show whole." } }, maxChars, {
    advice: ITEM_CUT,
  });
}

function size(value: unknown): number {
  return JSON.stringify(value).length;
}
