import type { Paging, PagingStyle } from "../catalog/operation.js";
import type { ResultShape } from "../catalog/result-shape.js";
import { words } from "../text/words.js";
import type { Clues, Detected, Evidence } from "./evidence.js";
import { fieldNamed, listIn } from "./fields.js";
import { type Input, named, takes } from "./inputs.js";
import { MORE_FIELD, PAGE_ARGUMENT, PAIRED_SIZES, SIZE_ARGUMENTS, TOKEN_ARGUMENT } from "./names.js";
import { detectBareAfter, detectLastId } from "./styles/last-id.js";
import { detectLinkField, detectLinkHeader } from "./styles/link.js";
import { detectOffset } from "./styles/offset.js";
import { detectPageNumber } from "./styles/page-number.js";
import { NEXT_PAGE_METHODS } from "./styles/page-object.js";
import { detectToken } from "./styles/token.js";
import { detectTuple } from "./styles/tuple.js";

export const USUAL_PAGE_SIZE = 100;
const LARGEST_PAGE_SIZE = 1000;
const FETCHES_EVERY_PAGE = /\b(?:(?:full|entire|complete) list|all pages|auto paginat\w+)\b/;
const STATED_MOST = /(?:\bmax(?:imum)?\b[^\d.]{0,20}|up to |between \d+ and |\b1 ?(?:to|-) ?|at most )(\d[\d,]*)/i;

/** The first rule that fits wins. Those that can resume anywhere come before those that must count or replay. */
const RULES: ((clues: Clues) => PagingStyle | undefined)[] = [
  detectToken,
  detectLinkHeader,
  detectLastId,
  detectLinkField,
  ({ pagesItself }) => (pagesItself ? { style: "self" } : undefined),
  detectPageNumber,
  detectOffset,
  detectBareAfter,
];

export function detect(evidence: Evidence): Detected | undefined {
  const { result, inputs, method } = evidence;
  if (isWhole(evidence)) return undefined;
  // An object says by itself whether it goes on, and keeps its shape if it does not. A bare array cannot.
  const paired = result.kind === "array" && result.elements().length === 0 ? pairedSize(inputs) : undefined;
  const size = sizeOf(inputs, paired);
  // These names promise no more than so many items.
  const cap = paired && size?.argument === paired.path ? paired.path : undefined;
  if (result.elements().length > 0) {
    const tuple = detectTuple(evidence);
    return tuple && { ...tuple, paging: { ...tuple.paging, size } };
  }
  const list = listIn(result, method, evidence.resource);
  const isPage = list && !result.methods().includes("next");
  if (!isPage) return result.iterates() ? { paging: { style: "self" }, item: result.item() } : undefined;

  const more = fieldNamed(list.fields, MORE_FIELD, "boolean");
  const pagesItself = result.iterates() || hasNextPageMethod(result);
  const clues = { ...evidence, list, more, sized: size !== undefined, pagesItself };
  for (const rule of RULES) {
    const style = rule(clues);
    if (style?.style === "self") return { paging: style, item: result.item() ?? list.item };
    if (style)
      return {
        paging: { ...style, items: list.path, more, size, cap, mostPages: named(inputs, /^maxpages$/)?.path },
        item: list.item,
      };
  }
  return undefined;
}

/** Whether one call gives all that was asked for, though it takes a page's arguments. */
function isWhole({ method, result, inputs }: Evidence): boolean {
  // Sending a poll's position back may acknowledge what it gave.
  if (words(method).includes("poll")) return true;
  // Given a page, the SDK's own loop would ask for that one forever.
  if (result.kind === "array" && FETCHES_EVERY_PAGE.test(words(method).join(" "))) return true;
  // The nearest neighbours of a vector are as many as `limit` says. The rest of the collection is no part of the answer.
  return (
    /^(?:search|query|recommend|discover)/.test(method) &&
    named(inputs, /^(?:query|with)?vectors?$/, /^topk$/) !== undefined &&
    named(inputs, TOKEN_ARGUMENT, PAGE_ARGUMENT) === undefined
  );
}

function hasNextPageMethod(result: ResultShape): boolean {
  return result.methods().some((name) => NEXT_PAGE_METHODS.includes(name));
}

export function pairedSize(inputs: Input[]): Input | undefined {
  const numbers = inputs.filter((one) => !one.required && one.types.includes("number"));
  return named(numbers, ...PAIRED_SIZES.filter(([, position]) => named(numbers, position)).map(([size]) => size));
}

export function sizeOf(inputs: Input[], paired: Input | undefined): Paging["size"] {
  const numbers = inputs.filter((one) => takes(one, "number") && !(paired?.name === "max" && one.name === "first"));
  const input = named(numbers, ...SIZE_ARGUMENTS) ?? paired;
  if (!input) return undefined;
  const stated = Number(STATED_MOST.exec(input.schema.description ?? "")?.[1]?.replaceAll(",", ""));
  return { argument: input.path, most: stated > 1 ? Math.min(stated, LARGEST_PAGE_SIZE) : USUAL_PAGE_SIZE };
}
