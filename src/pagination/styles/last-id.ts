// The next page starts after the id of this page's last item.
import type { PagingStyle } from "../../catalog/operation.js";
import type { Clues } from "../evidence.js";
import { fieldNamed } from "../fields.js";
import { named, takes } from "../inputs.js";
import { LAST_ID_ARGUMENT } from "../names.js";
import type { Changes, Turn } from "../page.js";
import { valueAt } from "../values.js";

type LastId = Extract<PagingStyle, { style: "last-id" }>;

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
  return { style: "last-id", argument: argument.path, id: id ?? "id", last, backward };
}

export function nextByLastId({ argument, id, last, backward }: LastId, turn: Turn): Changes | undefined {
  const { items, payload } = turn;
  const goesBack = backward !== undefined && turn.sent(backward) !== undefined && turn.sent(argument) === undefined;
  const value = goesBack ? valueAt(items[0], id) : valueAt(payload, last) || valueAt(items.at(-1), id);
  return value === undefined || value === null ? undefined : { [goesBack ? backward : argument]: value };
}
