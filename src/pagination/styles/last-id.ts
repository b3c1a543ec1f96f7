// The next page starts after the id of this page's last item.
import type { PagingStyle } from "../../catalog/operation.js";
import type { Clues } from "../evidence.js";
import { fieldNamed } from "../fields.js";
import { named, takes } from "../inputs.js";
import { LAST_ID_ARGUMENT } from "../names.js";
import type { Changes, Turn } from "../page.js";
import { valueAt } from "../values.js";

type LastId = Extract<PagingStyle, { style: "last-id" }>;

const MEANS_NEWER = /\b(?:created after|newer than|more recent than)\b/i;
const CREATED_FIELDS = ["created_at", "createdAt", "created"];

export function detectLastId({ list, inputs, more, pagesItself }: Clues): LastId | undefined {
  const usable = inputs.filter((input) => takes(input, "string", "number"));
  // A bare `after` could be a date, so it counts only beside `has_more`.
  const argument = named(usable, LAST_ID_ARGUMENT) ?? (more ? named(usable, /^(?:after|sinceid)$/) : undefined);
  const last = fieldNamed(list.fields, /^lastid$/, "string");
  const keys = [...(list.item?.fields().keys() ?? [])];
  const id = keys.length === 0 && more ? "id" : keys.find((key) => /^_?id$/i.test(key));
  if (!argument || !(id ?? last) || !(more ?? list.sure)) return undefined;
  // With no other sign, that the argument takes an id is a guess, and an answer that pages by itself knows better.
  if (!(more ?? last) && pagesItself) return undefined;
  const backward = named(
    usable,
    /^(?:endingbefore|beforeid)$/,
    ...(argument.name === "after" ? [/^before$/] : []),
  )?.path;
  // Where "after" means later in time, and not further down the list, a list that begins with the newest goes on before.
  if (backward && MEANS_NEWER.test(argument.schema.description ?? ""))
    return { style: "last-id", argument: backward, id: id ?? "id", last, newer: argument.path };
  return { style: "last-id", argument: argument.path, id: id ?? "id", last, backward };
}

/** A bare array has nowhere to put a token, so its `after` takes an item's id, unless that is a time. */
export function detectBareAfter({ list, inputs, sized, sync }: Clues): LastId | undefined {
  const usable = inputs.filter((input) => takes(input, "string", "number"));
  const after = named(usable, /^after$/);
  const id = [...(list.item?.fields().keys() ?? [])].find((key) => /^_?id$/i.test(key));
  if (!after || !id || !sized || sync || list.path !== undefined) return undefined;
  if (after.types.includes("date") || /date|time|iso ?8601|epoch/i.test(after.schema.description ?? ""))
    return undefined;
  return { style: "last-id", argument: after.path, id, backward: named(usable, /^before$/)?.path };
}

export function goesBackward({ argument, backward }: LastId, turn: Turn): boolean {
  return backward !== undefined && turn.sent(backward) !== undefined && turn.sent(argument) === undefined;
}

export function nextByLastId(paging: LastId, turn: Turn): Changes | undefined {
  const argument = paging.newer && beginsWithOldest(paging.newer, turn) ? paging.newer : paging.argument;
  const { id, last, backward = argument } = paging;
  const { items, payload } = turn;
  const goesBack = goesBackward(paging, turn);
  const value = goesBack ? valueAt(items[0], id) : valueAt(payload, last) || valueAt(items.at(-1), id);
  return value === undefined || value === null ? undefined : { [goesBack ? backward : argument]: value };
}

function beginsWithOldest(newer: string, turn: Turn): boolean {
  const [first = NaN, last = NaN] = [turn.items[0], turn.items.at(-1)].map((item) => {
    const time = CREATED_FIELDS.map((field) => valueAt(item, field)).find(Boolean);
    return typeof time === "string" ? Date.parse(time) : Number(time);
  });
  // A page that does not show its order goes the way of the one before.
  return first < last || (!(first > last) && turn.sent(newer) !== undefined && !turn.isGiven(newer));
}
