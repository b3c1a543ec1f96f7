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
  const samples = [0, items.length >> 1, items.length - 1].map((index) => markOf(items[index], source));
  const surplus = items[Number(paging.size && turn.sent(paging.size.argument))];
  return {
    ...(unnumbered && { changes: { [paging.argument]: 1 }, samples: samples.join(" ") }),
    ...(surplus !== undefined && { surplus: markOf(surplus, source) }),
  };
}

/** Where to go on, if this page only repeats what the default one held. */
export function afterDefaultPage(
  paging: Numbered,
  at: Address,
  turn: Turn,
  source: Source,
): Address | "end" | undefined {
  if (at.samples === undefined && at.surplus === undefined) return undefined;
  const marks = turn.items.map((item) => markOf(item, source));
  const samples = at.samples?.split(" ") ?? [];
  // A shorter page that the default one began with, or held beyond the size: that was the whole list.
  if (marks.length < turn.passed && marks.length > 0 && [samples[0], at.surplus].includes(marks[0])) return "end";
  // An item may have come or gone since, and one match may be chance.
  if (samples.filter((sample) => marks.includes(sample)).length < 2) return undefined;
  return { ...at, changes: { [paging.argument]: 2 }, samples: undefined, surplus: undefined };
}

/** By its id where it has one, since other fields can differ from one request to the next. A name may not be unique. */
function markOf(item: unknown, source: Source): string {
  const id = ["id", "Id", "_id", "sid", "uid"].map((field) => valueAt(item, field)).find((one) => one !== undefined);
  return digest(source.json(id ?? item));
}
