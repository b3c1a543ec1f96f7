import type { Paging } from "../catalog/operation.js";
import { isRecord } from "../values/shapes.js";
import { asGiven } from "./as-given.js";
import { USUAL_PAGE_SIZE } from "./detect.js";
import { listIn } from "./fields.js";
import { pagingIn } from "./from-answer.js";
import { pagingBySigns } from "./from-signs.js";
import { nameAt } from "./inputs.js";
import { type Address, type Pages, contentsOf } from "./page.js";
import { fetchPage, requestedPages, sizeFor } from "./requests.js";
import type { Answer, Source } from "./source.js";
import { byPage, hasByPage } from "./styles/by-page.js";
import { isIterator, itemByItem } from "./styles/iterator.js";
import { isPageObject, pageObjects } from "./styles/page-object.js";
import { numberAt, shapeOfValue, valueAt } from "./values.js";

export interface Opened {
  answer: Answer;
  at: Address;
  /** Absent when the answer is not a listing. */
  pages?: Pages;
}

export interface Opening {
  /** `false` turns paging off. Absent, the answer decides. */
  paging?: Paging | false;
  start?: Address;
  limit: number;
  /** Whether a plain iterator is a list of items, rather than a stream to be read as one value. */
  iterates: boolean;
}

/** Sends the first request, and chooses how to go on from what comes back. */
export async function openPages({ paging: known, start, limit, iterates }: Opening, source: Source): Promise<Opened> {
  const offered = source.repeatable && known && known.style !== "self" ? known : undefined;
  const declared = offered && asGiven(offered, source);
  const requests = source.repeatable && known !== false && !(offered && !declared);
  const first = await fetchPage(declared, start ?? { size: sizeFor(declared, limit, source) }, source);
  const { answer, at } = first;
  const { payload } = answer;

  if (declared) {
    const isListing = start !== undefined || isPage(payload, declared);
    return {
      ...first,
      pages: isListing ? requestedPages(fitted(declared, answer, source), first, limit, source) : undefined,
    };
  }
  if (hasByPage(payload)) {
    const size = at.size ?? Math.min(limit, USUAL_PAGE_SIZE * 10);
    return { answer, at: { ...at, size }, pages: once(byPage(payload, at, size, source), requests) };
  }
  if (isPageObject(payload)) return { ...first, pages: once(pageObjects(payload, source), requests) };
  if (isIterator(payload)) return { ...first, pages: iterates ? itemByItem(payload, source.signal) : undefined };
  const seen = requests ? pagingShown(answer, at.changes !== undefined, source) : undefined;
  const usable = seen && asGiven(seen, source);
  if (!usable || (!start && (await provesWhole(usable, payload, source)))) return first;
  return { ...first, pages: requestedPages(usable, first, limit, source) };
}

/** Where only the next request can tell, a list that turns out to be whole keeps its shape. */
async function provesWhole(paging: Paging, payload: unknown, source: Source): Promise<boolean> {
  if (paging.style !== "offset" || !paging.unsigned) return false;
  const countIn = (page: unknown): number => contentsOf(page, paging.items, source.method).items.length;
  const offset = (numberAt(source.arguments, paging.argument) ?? 0) + countIn(payload);
  if (source.isFixed(paging.argument)) return false;
  // A failure is met again by the paging, which keeps the first page.
  const next = await source.request({ [paging.argument]: offset }).catch(() => undefined);
  return next !== undefined && countIn(next.payload) === 0;
}

/** Types can be wrong about where the items are, and the list would then seem empty. The answer knows better. */
function fitted(declared: Paging, answer: Answer, source: Source): Paging {
  const { payload } = answer;
  if (Array.isArray(payload) || declared.items === undefined || valueAt(payload, declared.items) !== undefined)
    return declared;
  const list = listIn(shapeOfValue(payload), source.method);
  if (!list?.sure || list.item?.kind !== "object") return declared;
  // A service leaves an empty list out, and one of the lists beside it is then not the items.
  if (nameAt(declared.items) !== nameAt(list.path ?? "")) return declared;
  const shown = pagingShown(answer, true, source);
  return shown ? { ...shown, size: declared.size } : declared;
}

function pagingShown(answer: Answer, resumed: boolean, source: Source): Paging | undefined {
  const found = pagingIn(answer, resumed, source);
  const leadsNowhere = !found || (found.style === "token" && Object.keys(found.tokens).length === 0);
  const isRanged = answer.seen?.carried !== undefined && found?.style !== "link";
  return (leadsNowhere || isRanged ? pagingBySigns(answer, resumed, source) : undefined) ?? found;
}

/** Some operations answer with a page or with one resource, according to their arguments. */
function isPage(payload: unknown, { items }: Paging): boolean {
  if (!isRecord(payload)) return Array.isArray(payload);
  return Array.isArray(valueAt(payload, items)) || !("id" in payload);
}

/** Where no request may follow the first, only its page is given. */
async function* once(pages: Pages, goesOn: boolean): Pages {
  if (goesOn) return yield* pages;
  const notice = "Only the first page is shown: this operation is not sent again for more.";
  for await (const page of pages) return yield page.next === "end" ? page : { ...page, next: "end", notice };
}
