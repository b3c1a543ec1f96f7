import type { ResultShape } from "../catalog/result-shape.js";
import { words } from "../text/words.js";
import { ABOUT_PAGE, LIST_FIELDS, ONLY_OF_PAGES, SIDE_LIST, plainName } from "./names.js";

/** A field of a response. */
export interface Field {
  path: string;
  /** Its own name, as `plainName` spells it. */
  name: string;
  shape: ResultShape;
}

export interface List {
  /** Absent when the response is itself the list. */
  path?: string;
  item?: ResultShape;
  /** No other list in the response could be the one that is paged. */
  sure: boolean;
  /** The fields around the list, and those inside the objects that describe the page. */
  fields: Field[];
}

const LISTING_METHOD = /^(?:list|search|find|query|scan|bypage)/i;
/** An object with more fields than this is a resource that has a list somewhere inside, not a wrapper. */
const WRAPPER_FIELDS = 4;

/** The list that a response is about. */
export function listIn(result: ResultShape, method: string, resource = ""): List | undefined {
  if (result.kind === "array") return { item: result.item(), sure: true, fields: [] };
  const top = fieldsOf(result, "");
  // A bare verb takes its noun from the resource: `orders.search`.
  const noun = words(words(method).length > 1 ? method : resource || method).at(-1) ?? method;
  const direct = choose(top, noun);
  if (direct) return { ...direct, fields: withNested(top) };
  if (top.length > WRAPPER_FIELDS && !LISTING_METHOD.test(method)) return undefined;
  for (const holder of top.filter(({ name, shape }) => !ABOUT_PAGE.test(name) && shape.kind === "object")) {
    const inner = fieldsOf(holder.shape, `${holder.path}.`);
    const nested = choose(inner, noun);
    if (nested) return { ...nested, fields: withNested([...inner, ...top]) };
  }
  return undefined;
}

/** The path of the first field with such a name that can be of this kind. */
export function fieldNamed(fields: Field[], pattern: RegExp, kind: ResultShape["kind"]): string | undefined {
  return fields.find(({ name, shape }) => pattern.test(name) && [kind, "any", "void"].includes(shape.kind))?.path;
}

function choose(fields: Field[], noun: string): Omit<List, "fields"> | undefined {
  const isList = ({ name, shape }: Field): boolean =>
    shape.kind === "array" || (shape.kind === "any" && /^(?:items|results|nodes|records|rows)$/.test(name));
  const all = fields.filter(isList);
  const main = all.filter(({ name }) => !SIDE_LIST.test(name));
  const usual =
    LIST_FIELDS.flatMap((pattern) => main.filter(({ name }) => pattern.test(name)))[0] ??
    all.find(({ name }) => name.endsWith(noun));
  const list = usual ?? main.find(({ shape }) => shape.item()?.kind === "object") ?? main[0];
  return list && { path: list.path, item: list.shape.item(), sure: usual !== undefined || main.length === 1 };
}

function fieldsOf(shape: ResultShape, prefix: string): Field[] {
  return [...shape.fields()]
    .filter(([key]) => !/^(?:\$|_response$|_payload$|lastResponse$)/.test(key))
    .map(([key, field]) => ({ path: prefix + key, name: plainName(key), shape: field }));
}

/** One that has a list of its own describes that list. */
export function describesPage(shape: ResultShape): boolean {
  const fields = shape.kind === "object" ? [...shape.fields()] : [];
  return fields.some(([key]) => ONLY_OF_PAGES.test(plainName(key))) && fields.every(([, { kind }]) => kind !== "array");
}

function withNested(fields: Field[], depth = 2): Field[] {
  if (depth === 0) return fields;
  const isWrapper = depth === 2 && fields.length <= WRAPPER_FIELDS + 2;
  const holders = fields.filter(({ name, shape }) => ABOUT_PAGE.test(name) || (isWrapper && describesPage(shape)));
  const inner = holders.flatMap(({ shape, path }) => fieldsOf(shape, `${path}.`));
  return [...fields, ...withNested(inner, depth - 1)];
}
