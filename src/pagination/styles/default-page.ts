// What a service gives when no page is named may be page 0, page 1 or the whole list. The next request settles which.
import type { Paging } from "../../catalog/operation.js";
import { digest } from "../digest.js";
import type { Address, Turn } from "../page.js";
import type { Source } from "../source.js";
import { valueAt } from "../values.js";
import { numberOf } from "./page-number.js";

type Numbered = Extract<Paging, { style: "page" }>;

/** What the next page's address needs in order to tell. */
export function doubtsAbout(paging: Numbered, turn: Turn, source: Source): Address {
  const { items } = turn;
  if (items.length === 0 || turn.sent(paging.argument) !== undefined) return {};
  const unnumbered = paging.guessed && numberOf(paging, turn) === undefined;
  return {
    ...(unnumbered && { changes: { [paging.argument]: 1 }, opening: markOf(items[0], source) }),
    ...(items.length > sizeOf(paging, turn) && { closing: markOf(items.at(-1), source) }),
  };
}

/** Where to go on, if this page only repeats what the default one held. */
export function afterDefaultPage(
  paging: Numbered,
  at: Address,
  turn: Turn,
  source: Source,
): Address | "end" | undefined {
  const { items, passed } = turn;
  const holds = (mark?: string): boolean => mark !== undefined && items.some((item) => markOf(item, source) === mark);
  const isShorter = items.length < passed;
  // The size was ignored before, and is heeded now that a page is named.
  if (at.closing !== undefined && isShorter && (items.length === sizeOf(paging, turn) || holds(at.closing)))
    return "end";
  if (!holds(at.opening)) return undefined;
  return isShorter ? "end" : { ...at, changes: { [paging.argument]: 2 }, opening: undefined, closing: undefined };
}

function sizeOf({ size }: Numbered, turn: Turn): number {
  return Number((size && turn.sent(size.argument)) ?? Infinity);
}

/** By its id where it has one, since other fields can differ from one request to the next. */
function markOf(item: unknown, source: Source): string {
  return digest(source.json(valueAt(item, "id") ?? item));
}
