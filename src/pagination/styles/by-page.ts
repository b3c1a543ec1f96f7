// The answer is an iterator whose `byPage` gives whole pages, and can start from a continuation token.
import { type Address, type Pages, contentsOf } from "../page.js";
import type { Source } from "../source.js";
import { member, methodOf } from "../values.js";
import { openIterator } from "./iterator.js";

export function hasByPage(answer: unknown): boolean {
  return methodOf(answer, "byPage") !== undefined;
}

/** The token can be a URL that the SDK will fetch, so it comes only from the service or from a signed cursor. */
export async function* byPage(answer: unknown, start: Address, size: number, source: Source): Pages {
  const open = (maxPageSize?: number): unknown =>
    methodOf(answer, "byPage")?.({ continuationToken: start.token, maxPageSize });
  let pages: unknown;
  try {
    pages = open(size);
  } catch {
    // Some pagers refuse any page size.
    pages = open();
  }
  const iterator = openIterator(pages, source.signal);
  // Some packages keep a page's token out of the page, and export a function that finds it.
  const lookUp = methodOf(source.module, "getContinuationToken");
  let givesTokens = start.token !== undefined;
  try {
    // The first request was counted with the call that made the iterator.
    for (let step = await iterator.next(); step; step = await source.paced(iterator.next)) {
      const page = step.value;
      const token = member(page, "continuationToken") ?? lookUp?.(page);
      const hasToken = typeof token === "string" && token !== "";
      givesTokens ||= hasToken || (typeof page === "object" && page !== null && "continuationToken" in page);
      const next = hasToken ? { token, size } : givesTokens ? "end" : lookUp ? "unknown" : "follows";
      yield { ...contentsOf(page, undefined, "byPage"), next };
    }
  } finally {
    await iterator.close();
  }
}
