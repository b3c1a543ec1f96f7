import type { Result } from "../../contract/result.js";
import { Drain, type Position } from "../../pagination/drain.js";
import { noticeOfPart, noticeWithin } from "../../pagination/notices.js";
import { pagingFor } from "../../pagination/override.js";
import type { Page } from "../../pagination/page.js";
import { openPages } from "../../pagination/pages.js";
import { numberAt } from "../../pagination/values.js";
import { pageSource } from "../lists/page-source.js";
import { windows } from "../lists/windows.js";
import type { RunningCall } from "../running-call.js";
import { readAnswer } from "./read-answer.js";

const DEFAULT_ITEMS = 100;
/** The ceiling on `limit` where the operator has set none. */
const MOST_ITEMS = 10_000;

/** How much of a list is wanted. */
export interface Wanted {
  limit?: number;
  /** The default limit of a paged list, and its ceiling. */
  mostItems?: number;
  start?: Position;
  selects: boolean;
  isBrief: boolean;
  /** With no `limit`, all of it up to the ceiling. */
  isWhole?: boolean;
  /** Told as soon as there is a drain, so that what it holds outlives a failure or a timeout. */
  onDrain(drain: Drain): void;
}

/** A `select`, the brief view or a program may keep little of each item, so far more is read than a result can show. */
export const MOST_CHARS = 16_000_000;

/** Invokes the operation and reads its answer into JSON: a whole result, or a part of a list. */
export async function receive(call: RunningCall, wanted: Wanted): Promise<Result | Drain> {
  const { operation, plan, sdk, maxChars } = call;
  const { start, mostItems = MOST_ITEMS, isBrief } = wanted;
  const selects = wanted.selects || isBrief;
  const source = pageSource(call);
  const paging = pagingFor(operation, sdk.policy.paging(operation));
  const cap = paging ? numberAt(plan.arguments, paging.cap) : undefined;
  const pageSize = paging ? numberAt(plan.arguments, paging.size?.argument) : undefined;
  const asked = wanted.limit ?? (wanted.isWhole ? mostItems : isBrief ? pageSize : undefined);
  const limit = Math.max(1, Math.min(asked ?? wanted.mostItems ?? DEFAULT_ITEMS, cap ?? mostItems, mostItems));
  const chars = selects ? Math.max(MOST_CHARS, maxChars) : maxChars;

  if (operation.paging?.style === "window") {
    const drain = new Drain({ limit, chars });
    const at = { passed: (start?.at.passed ?? 0) + (start?.skip ?? 0) };
    await drain.fill(windows(call, at.passed, { limit, chars }), { at, skip: 0 }, source);
    if (drain.next && limit === mostItems && (wanted.limit ?? 0) > limit) drain.notice ??= atMost(mostItems);
    return drain;
  }

  // What a write streams cannot be asked for again, and bytes are one value, so neither stops at the item limit.
  const iterates = source.repeatable ? !operation.returns.startsWith("binary") : !!(wanted.limit ?? operation.sync);
  const { answer, at, pages } = await openPages({ paging, start: start?.at, limit, iterates }, source);
  if (pages) {
    const drain = new Drain({ limit, chars });
    wanted.onDrain(drain);
    await drain.fill(pages, { skip: 0, ...start, at }, source);
    const items = drain.entries.flatMap(({ list, value }) => (list === undefined ? [value] : []));
    drain.notice ??= source.sync ? undefined : noticeWithin(items, false);
    if (drain.next && limit === mostItems && (wanted.limit ?? 0) > limit) drain.notice ??= atMost(mostItems);
    if (paging && asked === undefined && pageSize !== undefined && items.length > pageSize)
      drain.notice ??= `${paging.size?.argument} sets only the size of a page. To get fewer items, use the call's limit.`;
    return drain;
  }

  const { whole } = answer;
  const result = await readAnswer(call, operation.tuple && Array.isArray(whole) ? whole[0] : whole);
  const { data, ...notes } = result;
  const isPlainList = Array.isArray(data) && Object.keys(notes).length === 0;
  const part = paging === false ? undefined : noticeOfPart(data, answer.seen, source);
  if (part) result.notice = [result.notice, part].filter(Boolean).join(" ");
  if (!isPlainList) return result;
  const overflows = (): boolean => source.repeatable && !selects && JSON.stringify(result).length > maxChars;
  if (wanted.limit === undefined && !start && !overflows()) return result;
  const drain = new Drain({ limit: wanted.limit ?? Infinity, chars });
  drain.total = data.length;
  drain.notice = part;
  await drain.fill(onePage(data), start ?? { at, skip: 0 }, source);
  return drain;
}

function atMost(items: number): string {
  return `A call returns at most ${items} items (max_pagination_items).`;
}

function* onePage(items: unknown[]): Generator<Page> {
  yield { items, lists: {}, fields: {}, next: "end" };
}
