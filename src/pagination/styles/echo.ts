// The reply numbers its page, though no argument takes a number. The next one goes on the request's own query.
import type { PagingStyle } from "../../catalog/operation.js";
import { type List, fieldNamed } from "../fields.js";
import { CURRENT_PAGE_FIELD, PAGE_COUNT_FIELD, TOTAL_FIELD } from "../names.js";
import { type Changes, type Turn, carrying, countAt } from "../page.js";
import { numberAt } from "../values.js";

type Echo = Extract<PagingStyle, { style: "echo" }>;

/** Unless `resumed`, only for the first of several pages. */
export function echoIn(payload: unknown, { fields }: List, resumed: boolean): Echo | undefined {
  const current = fieldNamed(fields, CURRENT_PAGE_FIELD, "number");
  const pages = fieldNamed(fields, PAGE_COUNT_FIELD, "number");
  const [number, count] = [numberAt(payload, current), numberAt(payload, pages)];
  if (!current || !pages || number === undefined || count === undefined) return undefined;
  const total = fieldNamed(fields, TOTAL_FIELD, "number");
  return resumed || (number <= 1 && count > 1) ? { style: "echo", current, pages, total } : undefined;
}

/** A service that ignores the number gives the same page again, which is noticed as any repeat is. */
export function nextByEcho({ current, pages, total }: Echo, turn: Turn): Changes | undefined {
  const { payload, items, passed, seen } = turn;
  const number = numberAt(payload, current) ?? Infinity;
  const isCounted = passed + items.length >= (countAt(turn, total) ?? Infinity);
  if (!seen || items.length === 0 || isCounted || number >= (numberAt(payload, pages) ?? 0)) return undefined;
  return carrying(seen, [`page=${number + 1}`]);
}
