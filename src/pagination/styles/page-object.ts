// The answer is a page that can fetch the one after it.
import { REPEATED } from "../notices.js";
import { type Pages, contentsOf } from "../page.js";
import type { Source } from "../source.js";
import { member, methodOf } from "../values.js";
import { isIterator } from "./iterator.js";

export const NEXT_PAGE_METHODS = ["getNextPage", "nextPage"];

export function isPageObject(answer: unknown): boolean {
  if (!methodOf(answer, ...NEXT_PAGE_METHODS)) return isPager(answer);
  // An iterator's own `getNextPage` only refills it.
  return !(isIterator(answer) && methodOf(answer, "next"));
}

/** It holds a page's items, and its `next` gives the page after, or turns the pager itself into that page. */
function isPager(answer: unknown): boolean {
  if (!methodOf(answer, "next") || methodOf(answer, Symbol.asyncIterator, Symbol.iterator)) return false;
  const keys = Object.keys(answer ?? {}).filter((key) => Array.isArray(member(answer, key)) && !key.startsWith("_"));
  // An iterator over `items` has only `hasNext` and `next` as well, but gives no sign of pages.
  return keys.length > 0 && (!methodOf(answer, "hasNext") || /page/i.test(answer?.constructor.name ?? ""));
}

export async function* pageObjects(first: unknown, source: Source): Pages {
  const given = new Set<unknown>();
  for (let page = first; page;) {
    const contents = contentsOf(page, undefined, source.method);
    const ownMethod = methodOf(page, ...NEXT_PAGE_METHODS);
    const fetchNext = ownMethod ?? methodOf(page, "next");
    const flags = ["hasNextPage", "hasNext", "hasMore"].map((name) => methodOf(page, name)?.() ?? member(page, name));
    const more = await Promise.resolve(flags.find((one) => one !== undefined));
    // Some pagers keep what they have fetched, and add to it.
    const items = contents.items.filter((item) => !given.has(item));
    for (const item of items) if (typeof item === "object") given.add(item);
    const isStuck = items.length === 0 && contents.items.length > 0;
    const isLast = !fetchNext || more === false || isStuck || (!ownMethod && !more && items.length === 0);
    // Beside its items, a pager holds only its own state.
    const beside = ownMethod ? contents : { lists: {}, fields: {} };
    yield { ...beside, items, next: isLast ? "end" : "follows", notice: isStuck && more ? REPEATED : undefined };
    if (isLast) return;
    const next: unknown = await source.paced(() => Promise.resolve(fetchNext()));
    const isPage = ownMethod ? next !== undefined : next === null || methodOf(next, "next") !== undefined;
    if (isPage) page = next;
    else if (contentsOf(page, undefined, source.method).items.at(-1) === contents.items.at(-1) && !more) return;
  }
}
