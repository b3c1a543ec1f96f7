// The answer is a page that can fetch the one after it.
import { type Pages, contentsOf } from "../page.js";
import type { Source } from "../source.js";
import { member, methodOf } from "../values.js";
import { isIterator } from "./iterator.js";

export const NEXT_PAGE_METHODS = ["getNextPage", "nextPage"];

export function isPageObject(answer: unknown): boolean {
  if (!methodOf(answer, ...NEXT_PAGE_METHODS)) return false;
  // An iterator's own `getNextPage` only refills it.
  return !(isIterator(answer) && methodOf(answer, "next"));
}

export async function* pageObjects(first: unknown, source: Source): Pages {
  for (let page = first; page;) {
    const contents = contentsOf(page, undefined, source.method);
    const flag = ["hasNextPage", "hasNext", "hasMore"].map((name) => methodOf(page, name)?.() ?? member(page, name));
    const fetchNext = methodOf(page, ...NEXT_PAGE_METHODS);
    const isLast = !fetchNext || (await Promise.resolve(flag.find((one) => one !== undefined))) === false;
    yield { ...contents, next: isLast ? "end" : "follows" };
    if (isLast) return;
    page = await source.paced(() => Promise.resolve(fetchNext()));
  }
}
