// Paging by calling the operation again with other arguments.
import type { Paging } from "../catalog/operation.js";
import { digest } from "./digest.js";
import { undeclared } from "./inputs.js";
import { type Address, type Changes, type Contents, type Pages, type Turn, contentsOf } from "./page.js";
import type { Answer, Source } from "./source.js";
import { afterDefaultPage, doubtsAbout } from "./styles/default-page.js";
import { nextByLastId } from "./styles/last-id.js";
import { linkHeader, nextByLink } from "./styles/link.js";
import { nextByOffset } from "./styles/offset.js";
import { nextByNumber } from "./styles/page-number.js";
import { nextByToken } from "./styles/token.js";
import { tupleContents } from "./styles/tuple.js";
import { valueAt } from "./values.js";

/** Numbered pages keep their size for the whole listing, so a small first limit must not make them tiny. */
const SMALLEST_LASTING_SIZE = 20;
const OVERRIDE = "If there are more, the pagination setting in the config can say how to ask for them.";
const REPEATED = `The list stops here, because the service repeated a page. ${OVERRIDE}`;
const UNREACHABLE = `The service has more items, but did not say how to ask for them. ${OVERRIDE}`;

/** The page size to ask for, unless the agent chose one. */
export function sizeFor(paging: Paging | undefined, limit: number, source: Source): number | undefined {
  if (!paging?.size || valueAt(source.arguments, paging.size.argument) !== undefined) return undefined;
  return Math.min(paging.size.most, isResizable(paging) ? limit : Math.max(limit, SMALLEST_LASTING_SIZE));
}

function isResizable(paging: Paging): boolean {
  if (paging.style === "token") return !Object.keys(paging.tokens).some((name) => /page_?(?:number)?$/i.test(name));
  return paging.style === "last-id" || paging.style === "offset";
}

function changesAt(paging: Paging | undefined, { size, changes }: Address): Changes {
  return {
    ...(paging?.manual && { [paging.manual]: false }),
    ...(paging?.mostPages && { [paging.mostPages]: 1 }),
    ...(paging?.cap && { [paging.cap]: null }),
    ...(paging?.size && size !== undefined && { [paging.size.argument]: size }),
    ...changes,
  };
}

export interface Fetched {
  answer: Answer;
  at: Address;
}

/** Types seldom give a page size's bounds, so one that the service turns down is left out. */
export async function fetchPage(paging: Paging | undefined, at: Address, source: Source): Promise<Fetched> {
  try {
    return { answer: await source.request(changesAt(paging, at), paging?.twin), at };
  } catch (error) {
    if (!paging?.size || at.size === undefined || !source.objectsTo(error, paging.size.argument)) throw error;
    // Page numbers mean nothing under another size.
    if (at.changes && !isResizable(paging)) throw error;
    return fetchPage(paging, { ...at, size: undefined }, source);
  }
}

export async function* requestedPages(paging: Paging, first: Fetched, limit: number, source: Source): Pages {
  const asked = new Set<string>();
  for (let { answer, at } = first; ;) {
    const contents = contentsIn(answer.payload, paging, source.method);
    const { items } = contents;
    const turn = turnOf(paging, { answer, at }, items, source);
    const repeat = paging.style === "page" ? afterDefaultPage(paging, at, turn, source) : undefined;
    if (repeat) {
      yield { items: [], lists: {}, fields: contents.fields, next: repeat };
      if (repeat === "end") return;
      ({ answer, at } = await fetchPage(paging, repeat, source));
      continue;
    }
    const changes = turn.more === false ? undefined : nextChanges(paging, turn);
    const moves = Object.entries(changes ?? {}).filter(([path, value]) => value !== (turn.sent(path) ?? null));
    asked.add(digest(source.json(at.changes ?? {})));
    const repeats = changes !== undefined && (moves.length === 0 || asked.has(digest(source.json(changes))));
    const mark = digest([items.length, source.json(items[0]), source.json(items.at(-1))]);

    if (items.length > 0 && mark === at.previous && (repeats || isBlind(paging, turn))) {
      return yield { items: [], lists: {}, fields: contents.fields, next: "end", notice: REPEATED };
    }
    if (!changes || repeats || moves.some(([path]) => source.isFixed(path))) {
      const isLost = changes ? Object.keys(changes).length === 0 : turn.more;
      const notice = isLost ? UNREACHABLE : repeats && items.length > 0 ? REPEATED : undefined;
      return yield { ...contents, next: "end", notice };
    }
    const next: Address = {
      changes,
      size: nextSize(paging, at.size, items.length, limit),
      passed: paging.style === "page" ? turn.passed + items.length : undefined,
      previous: mark,
      ...(paging.style === "page" && !hasLinks(turn) && doubtsAbout(paging, turn, source)),
    };
    yield { ...contents, next };
    ({ answer, at } = await fetchPage(paging, next, source));
  }
}

function contentsIn(payload: unknown, { items, twin }: Paging, method: string): Contents {
  if (Array.isArray(payload) && items && /^\d$/.test(items)) return tupleContents(payload, items, method);
  const contents = contentsOf(payload, items, method);
  // The operation itself answers with the items alone.
  return twin ? { ...contents, lists: {}, fields: {} } : contents;
}

function turnOf(paging: Paging, { answer, at }: Fetched, items: unknown[], source: Source): Turn {
  const sent = changesAt(paging, at);
  const more = valueAt(answer.payload, paging.more);
  return {
    ...answer,
    items,
    more: typeof more === "boolean" ? more : undefined,
    passed: at.passed ?? 0,
    sent: (path) => (Object.hasOwn(sent, path) ? sent[path] : valueAt(source.arguments, path)) ?? undefined,
    inputs: () => [...source.inputs(), ...Object.entries(paging.twinPositions ?? {}).map((one) => undeclared(...one))],
  };
}

function nextChanges(paging: Paging, turn: Turn): Changes | undefined {
  switch (paging.style) {
    case "token":
      return nextByToken(paging, turn);
    case "link":
      return nextByLink(paging, turn);
    case "last-id":
      return nextByLastId(paging, turn);
    case "page":
      return hasLinks(turn) ? nextByLink({ style: "link" }, turn) : nextByNumber(paging, turn);
    case "offset":
      return nextByOffset(paging, turn);
    case "self":
      return undefined;
  }
}

function hasLinks({ headers }: Turn): boolean {
  return linkHeader(headers)?.includes("rel=") ?? false;
}

/** Only an empty page would end the list, so a service that ignores the position would never end it. */
function isBlind(paging: Paging, { more }: Turn): boolean {
  return (paging.style === "page" || paging.style === "offset") && more === undefined && !paging.total;
}

/** After a short page, as when a filter drops most items, small pages would take many requests. */
function nextSize(paging: Paging, size: number | undefined, received: number, limit: number): number | undefined {
  if (size === undefined || !paging.size || !isResizable(paging)) return size;
  return received < size ? paging.size.most : Math.min(paging.size.most, limit);
}
