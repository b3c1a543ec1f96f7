// A page is asked for by the number of items before it.
import type { PagingStyle } from "../../catalog/operation.js";
import type { Clues } from "../evidence.js";
import { fieldNamed } from "../fields.js";
import { named, takes } from "../inputs.js";
import { OFFSET_ARGUMENT, TOTAL_FIELD } from "../names.js";
import { type Changes, type Turn, countAt } from "../page.js";

type Offset = Extract<PagingStyle, { style: "offset" }>;

const WIDENED_SIZE = 100;

export function detectOffset({ list, inputs, more, sized, sync }: Clues): Offset | undefined {
  const numbers = inputs.filter((one) => takes(one, "number"));
  // A bare `start` could be a time, so it counts only where the answer gives it back beside a page size.
  const echoesStart = sized && fieldNamed(list.fields, /^start$/, "number") !== undefined;
  const input =
    named(numbers, OFFSET_ARGUMENT, ...(echoesStart ? [/^start$/] : [])) ??
    (sized && list.path === undefined && named(numbers, /^max$/) ? named(numbers, /^first$/) : undefined);
  const total = fieldNamed(list.fields, TOTAL_FIELD, "number");
  // An offset alone may be a place in a file, and with a limit a synchronous function may be slicing its argument.
  const pages = (more ?? total) !== undefined || (sized && !sync);
  return input && list.sure && pages ? { style: "offset", argument: input.path, total } : undefined;
}

export function nextByOffset({ argument, total, widened }: Offset, turn: Turn): Changes | undefined {
  const offset = Number(turn.sent(argument) ?? 0) + turn.items.length;
  const isLast = turn.items.length === 0 || (!turn.more && offset >= (countAt(turn, total) ?? Infinity));
  return isLast ? undefined : { [argument]: offset, ...(widened && { [widened]: WIDENED_SIZE }) };
}
