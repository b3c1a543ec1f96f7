// Paging by calling the operation again with other arguments.
import type { Paging } from "../catalog/operation.js";
import { identityOf } from "../values/identity.js";
import { pagingBySigns, signsOf } from "./from-signs.js";
import { digest } from "./digest.js";
import { undeclared } from "./inputs.js";
import { LAST_ID_ARGUMENT, TOKEN_ARGUMENT, isPosition } from "./names.js";
import { REPEATED, SHIFTED, UNREACHABLE, endsShort } from "./notices.js";
import { type Address, type Changes, type Contents, type Pages, type Turn, contentsOf } from "./page.js";
import { firstPageOnly } from "./refusals.js";
import { Repeats } from "./repeats.js";
import { shortfall } from "./signs.js";
import type { Answer, Source } from "./source.js";
import { afterDefaultPage, doubtsAbout } from "./styles/default-page.js";
import { nextByEcho } from "./styles/echo.js";
import { goesBackward, nextByLastId } from "./styles/last-id.js";
import { linkHeader, nextByLink } from "./styles/link.js";
import { nextByOffset } from "./styles/offset.js";
import { nextByNumber } from "./styles/page-number.js";
import { nextByRange } from "./styles/range.js";
import { nextByToken } from "./styles/token.js";
import { tupleContents } from "./styles/tuple.js";
import { valueAt } from "./values.js";

/** Numbered pages keep their size for the whole listing, so a small first limit must not make them tiny. */
const SMALLEST_LASTING_SIZE = 20;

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
    ...(paging?.cap && paging.cap !== paging.size?.argument && { [paging.cap]: null }),
    ...(paging?.size && size !== undefined && { [paging.size.argument]: size }),
    ...changes,
  };
}

export interface Fetched {
  answer: Answer;
  at: Address;
}

/** An empty token is how an agent says that it has none. */
function blanks({ arguments: given, inputs, isFixed, repeatable }: Source): Changes {
  const isToken = (name: string): boolean => TOKEN_ARGUMENT.test(name) || LAST_ID_ARGUMENT.test(name);
  const empty = repeatable ? inputs().filter(({ path }) => valueAt(given, path) === "" && !isFixed(path)) : [];
  const tokens = empty.filter(({ name, required }) => !required && isToken(name));
  return Object.fromEntries(tokens.map(({ path }) => [path, null]));
}

/** Types seldom give a page size's bounds, so one that the service turns down is left out. */
export async function fetchPage(paging: Paging | undefined, at: Address, source: Source): Promise<Fetched> {
  try {
    return { answer: await source.request({ ...blanks(source), ...changesAt(paging, at) }, paging?.twin), at };
  } catch (error) {
    const dropped = at.changes && firstPageOnly(source.complaintIn(error) ?? "", at.changes, source);
    if (dropped) return fetchPage(paging, { ...at, changes: { ...at.changes, ...dropped } }, source);
    if (!paging?.size || at.size === undefined || !source.objectsTo(error, paging.size.argument)) throw error;
    // Page numbers mean nothing under another size.
    if (at.changes && !isResizable(paging)) throw error;
    return fetchPage(paging, { ...at, size: undefined }, source);
  }
}

export async function* requestedPages(paging: Paging, first: Fetched, limit: number, source: Source): Pages {
  const asked = new Set<string>();
  const given = new Repeats(source);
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
    const changes = turn.more === false ? undefined : onward(paging, answer, turn, source);
    const moves = Object.entries(changes ?? {}).filter(([path, value]) => value !== (turn.sent(path) ?? null));
    asked.add(digest(source.json(at.changes ?? {})));
    const repeats =
      changes !== undefined &&
      (moves.length === 0 || asked.has(digest(source.json({ ...removals(at.changes), ...changes }))));
    const mark = digest([items.length, ...[items[0], items.at(-1)].map((item) => source.json(identityOf(item)))]);

    const { fresh, twice, tail } = given.sift(items, at.tail);
    const isSame =
      mark === at.previous && (repeats || isBlind(paging, turn) || (items.length > 1 && fresh.length === 0));
    if (items.length > 0 && isSame) {
      return yield { items: [], lists: {}, fields: contents.fields, next: "end", notice: REPEATED };
    }
    // Each page of a list that is read backwards comes before the one that was read last.
    const ordered = paging.style === "last-id" && goesBackward(paging, turn) ? fresh.toReversed() : fresh;
    const page = { ...contents, items: ordered, repeats: twice, notice: twice.size > 0 ? SHIFTED : undefined };
    const passed = turn.passed + fresh.length;
    if (!changes || repeats || moves.some(([path]) => source.isFixed(path))) {
      const isLost = changes ? Object.keys(changes).length === 0 : turn.more;
      const notice = isLost ? UNREACHABLE : repeats && items.length > 0 ? REPEATED : undefined;
      const why = notice ? undefined : whyShort(paging, answer, passed, repeats, source);
      return yield { ...page, next: "end", notice: notice ?? (why ? endsShort(why) : page.notice) };
    }
    // Its first page was asked for before it was known to page.
    const wasUnsized = paging.style === "offset" && paging.unsigned && !at.changes;
    const next: Address = {
      changes: { ...removals(at.changes), ...changes },
      size: wasUnsized ? paging.size?.most : nextSize(paging, at.size, items.length, limit),
      passed,
      tail,
      previous: mark,
      ...(paging.style === "page" && !hasLinks(turn) && doubtsAbout(paging, turn, source)),
    };
    yield { ...page, next };
    ({ answer, at } = await fetchPage(paging, next, source));
  }
}

/** The style's next page. Where it sees none, the reply may show another way on. */
function onward(paging: Paging, answer: Answer, turn: Turn, source: Source): Changes | undefined {
  const own = nextChanges(paging, turn);
  if (own || paging.style === "range" || turn.items.length === 0) return own;
  const signs = signsOf(answer, paging.items, true);
  const other = shortfall({ ...signs, total: undefined }, undefined) && pagingBySigns(answer, false, source);
  const isCounted = turn.passed + turn.items.length >= (signs.total ?? Infinity);
  return other && !isCounted && other.style !== "offset" ? nextChanges(other, turn) : undefined;
}

/** Holds the last page to what it says of the list. One that was begun part-way cannot be counted. */
function whyShort(paging: Paging, answer: Answer, count: number, echoes: boolean, source: Source): string | undefined {
  const own = "argument" in paging ? [paging.argument] : paging.style === "token" ? Object.keys(paging.tokens) : [];
  const positions = source.inputs().filter(({ name }) => isPosition(name) || /^(?:endingbefore|beforeid)$/.test(name));
  const starts = [...own, ...positions.map(({ path }) => path)].map((path) => valueAt(source.arguments, path));
  const isFromStart = starts.every((value) => !value || (paging.style === "page" && value === paging.first));
  const signs = signsOf(answer, paging.items, true);
  // A feed gives its last token again when nothing has been added.
  return shortfall(echoes ? { total: signs.total } : signs, isFromStart ? count : undefined);
}

/** An argument that was taken away for one page stays away. */
function removals(changes: Changes = {}): Changes {
  return Object.fromEntries(Object.entries(changes).filter(([, value]) => value === null));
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
    isGiven: (path) => valueAt(source.arguments, path) !== undefined,
    isFixed: source.isFixed,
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
      return hasLinks(turn) && !goesBackward(paging, turn)
        ? nextByLink({ style: "link" }, turn)
        : nextByLastId(paging, turn);
    case "header": {
      const text = turn.seen?.headers.get(paging.header);
      const isNumber = turn.inputs().some(({ path, types }) => path === paging.argument && types.join() === "number");
      return text ? { [paging.argument]: isNumber && /^\d{1,15}$/.test(text) ? Number(text) : text } : undefined;
    }
    case "echo":
      return nextByEcho(paging, turn);
    case "range":
      return nextByRange(turn);
    case "page":
      return hasLinks(turn) ? nextByLink({ style: "link" }, turn) : nextByNumber(paging, turn);
    case "offset":
      return nextByOffset(paging, turn);
    case "window":
    case "self":
      return undefined;
  }
}

function hasLinks({ headers }: Turn): boolean {
  return /\brel\s*=\s*(?:"[^"]*)?\b(?:next|prev|previous|first|last)\b/i.test(linkHeader(headers) ?? "");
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
