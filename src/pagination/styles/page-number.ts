// Pages are numbered.
import type { PagingStyle } from "../../catalog/operation.js";
import type { Clues } from "../evidence.js";
import { fieldNamed } from "../fields.js";
import { named, takes } from "../inputs.js";
import { CURRENT_PAGE_FIELD, PAGE_ARGUMENT, PAGE_COUNT_FIELD, TOTAL_FIELD } from "../names.js";
import { type Changes, type Turn, countAt } from "../page.js";
import { numberAt } from "../values.js";

type Numbered = Extract<PagingStyle, { style: "page" }>;

const FROM_ZERO =
  /\b(?:zero|0)[- ](?:based|indexed)|\b(?:start\w* (?:at|from|with)|first page is|defaults?(?: to| is|:)) (?:0|zero)\b/i;
const FROM_ONE = new RegExp(FROM_ZERO.source.replaceAll("0", "1").replaceAll("zero", "one"), "i");

export function detectPageNumber({ list, inputs, more, sized, sync }: Clues): Numbered | undefined {
  const numbers = inputs.filter((one) => takes(one, "number"));
  const input = named(numbers, PAGE_ARGUMENT);
  if (!input || !list.sure) return undefined;
  const pages = fieldNamed(list.fields, PAGE_COUNT_FIELD, "number");
  const total = fieldNamed(list.fields, TOTAL_FIELD, "number");
  // With no other sign of paging, it may be the page of a document.
  if ((input.required || sync) && !sized && !(more ?? pages ?? total)) return undefined;
  const { default: initial, description = "" } = input.schema;
  const first = initial === 0 || FROM_ZERO.test(description) || (input.name === "pageindex" && initial !== 1) ? 0 : 1;
  const current = fieldNamed(list.fields, CURRENT_PAGE_FIELD, "number");
  const guessed = (first === 1 && initial !== 1 && !FROM_ONE.test(description)) || undefined;
  return { style: "page", argument: input.path, first, guessed, current, pages, total };
}

export function numberOf({ argument, current }: Numbered, turn: Turn): unknown {
  return turn.sent(argument) ?? numberAt(turn.payload, current ?? "page");
}

export function nextByNumber(paging: Numbered, turn: Turn): Changes | undefined {
  const { items, more, passed } = turn;
  const number = Number(numberOf(paging, turn) ?? paging.first);
  const pages = countAt(turn, paging.pages);
  const total = countAt(turn, paging.total);
  const next = { [paging.argument]: number + 1 };
  if (more) return next;
  // Whether pages count from 0 is not always declared, so the items seen settle it where they can.
  if (total !== undefined && passed + items.length >= total) return undefined;
  if (pages !== undefined && total === undefined) return number - paging.first + 1 < pages ? next : undefined;
  // A short page proves nothing: a service may cap the size that was asked for.
  return items.length > 0 || (pages !== undefined && number < pages) ? next : undefined;
}
