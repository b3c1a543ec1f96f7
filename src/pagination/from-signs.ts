// Paging for an answer that says it goes on, though neither its types nor its arguments' names showed how.
import type { Paging, PagingStyle } from "../catalog/operation.js";
import { pairedSize, sizeOf } from "./detect.js";
import { type List, fieldNamed, listIn } from "./fields.js";
import { type Input, named, takes } from "./inputs.js";
import {
  MORE_FIELD,
  NEXT_LINK_FIELD,
  OFFSET_ARGUMENT,
  PAGE_ARGUMENT,
  TOKEN_ARGUMENT,
  isPosition,
  plainName,
} from "./names.js";
import { SEQUEL } from "./page.js";
import { type Signs, merged, nextHeader, shortfall, signsBeside, signsInHeaders } from "./signs.js";
import type { Answer, Source } from "./source.js";
import { echoIn } from "./styles/echo.js";
import { linkHeader, nextIn } from "./styles/link.js";
import { rangeIn } from "./styles/range.js";
import { TOKEN_FIELD } from "./styles/token.js";
import { numberAt, shapeOfValue, valueAt } from "./values.js";

interface Clues extends Answer {
  list: List;
  signs: Signs;
  source: Source;
}

const RULES: ((clues: Clues) => PagingStyle | undefined)[] = [byLink, byHeader, bySequel, byOffset];

export function pagingBySigns(answer: Answer, resumed: boolean, source: Source): Paging | undefined {
  const { payload, seen } = answer;
  if (source.sync || typeof payload !== "object" || payload === null || (!resumed && "id" in payload)) return undefined;
  const list = listIn(shapeOfValue(payload), source.method);
  if (!list?.sure) return undefined;
  const signs = signsOf(answer, list.path, true);
  const count = numberAt(list.path === undefined ? payload : valueAt(payload, list.path), "length");
  const around = { items: list.path, more: fieldNamed(list.fields, MORE_FIELD, "boolean") };
  const range = rangeIn(seen);
  // With no total, only the next request can tell.
  if (
    range &&
    !range.unit &&
    (list.path ?? "data") === "data" &&
    range.last - range.first + 1 === count &&
    range.last + 1 !== range.total
  )
    return { style: "range", ...around };
  const clues = { ...answer, list, signs, source };
  for (const rule of resumed || shortfall(signs, count) ? RULES : []) {
    const style = rule(clues);
    if (style) return { ...style, ...around };
  }
  if (!resumed && !count) return undefined;
  const isPositioned = source.inputs().some(({ name }) => isPosition(name));
  const echo = seen && !isPositioned ? echoIn(payload, list, resumed) : undefined;
  return echo ? { ...echo, ...around } : byOffsetAlone(clues, resumed ? Infinity : (count ?? 0));
}

/** An object that says nothing of more, from an operation that takes `skip` and `count`, may be cut at a default size. */
function byOffsetAlone({ list, signs, seen, source }: Clues, count: number): Paging | undefined {
  const numbers = source.inputs().filter((one) => takes(one, "number"));
  const [argument, paired] = [named(numbers, OFFSET_ARGUMENT), pairedSize(numbers)];
  if (!argument || !paired || list.path === undefined || (signs.more ?? signs.total) !== undefined) return undefined;
  // These names promise no more than so many items.
  if (valueAt(source.arguments, paired.path) !== undefined) return undefined;
  const [, sent] = [...new URLSearchParams(seen?.query)].find(([key]) => plainName(key) === paired.name) ?? [];
  if (count < Number(sent)) return undefined;
  return { style: "offset", argument: argument.path, unsigned: true, items: list.path, size: sizeOf([], paired) };
}

/** The signs beside the list at `path`, at the top of the response, and in its headers. */
export function signsOf({ payload, seen }: Answer, path: string | undefined, lists: boolean): Signs {
  const holder = path?.includes(".") ? valueAt(payload, path.slice(0, path.lastIndexOf("."))) : undefined;
  const [near, top] = [signsBeside(holder, lists), signsBeside(payload, lists)];
  return merged({ ...merged(near, top), more: near.more ?? top.more }, signsInHeaders(seen));
}

function byLink({ payload, headers, list, seen }: Clues): PagingStyle | undefined {
  if (!seen) return undefined;
  if (nextIn(linkHeader(headers) ?? "")?.includes("?")) return { style: "link" };
  const link = list.fields.find(({ name, path }) => {
    const isNext = NEXT_LINK_FIELD.test(name) || /\bnext(?:_?page)?(?:\.(?:href|url|uri|link))?$/i.test(path);
    const value = valueAt(payload, path);
    return isNext && typeof value === "string" && /^(?:https?:\/)?(?:\/[^?]*)?\?./.test(value);
  });
  return link && { style: "link", link: link.path };
}

function byHeader({ seen, source }: Clues): PagingStyle | undefined {
  const header = nextHeader(seen);
  if (!header) return undefined;
  const inputs = source.inputs().filter(({ name }) => TOKEN_ARGUMENT.test(name) || PAGE_ARGUMENT.test(name));
  const input =
    inputs.find(({ name }) => plainName(header).endsWith(name)) ?? named(inputs, TOKEN_ARGUMENT, PAGE_ARGUMENT);
  return input && { style: "header", argument: input.path, header };
}

function bySequel({ list, source }: Clues): PagingStyle | undefined {
  const token = list.fields.find(({ name, shape }) => TOKEN_FIELD.test(name) && shape.kind === "string");
  return token && source.hasSequel() ? { style: "token", tokens: { [SEQUEL]: token.path } } : undefined;
}

/** `from` could be a time and `size` anything, so they count only together, and beside a total. */
function byOffset({ payload, list, signs, source }: Clues): PagingStyle | undefined {
  if (signs.total === undefined) return undefined;
  const numbers = source.inputs().filter((one) => takes(one, "number"));
  // A service that takes both reads its body.

  const inBody = (name: string): Input | undefined =>
    numbers.find(({ path }) => path === `body.${name}`) ?? numbers.find((one) => one.name === name);
  const [from, size] = [inBody("from"), inBody("size")];
  const argument = named(numbers, OFFSET_ARGUMENT) ?? (size && from) ?? (inBody("max") && inBody("first"));
  // The agent has asked for so many and no more, as for the best matches or for aggregations alone.
  const isBounded = numbers.some(
    ({ name, path }) => /^(?:size|max|top|count|k)$/.test(name) && valueAt(source.arguments, path) !== undefined,
  );
  if (!argument || isBounded || named(source.inputs(), /^(?:query|with)?vectors?$/, /^topk$/)) return undefined;
  const moved = source.inputs().filter(({ name }) => /^(?:searchafter|scroll)$/.test(name));
  if (moved.some(({ path }) => valueAt(source.arguments, path) !== undefined)) return undefined;
  const paths = list.fields
    .filter(({ name }) => name.startsWith("total"))
    .flatMap(({ path }) => [path, `${path}.value`]);
  const total = paths.find((path) => numberAt(payload, path) === signs.total);
  return { style: "offset", argument: argument.path, total, widened: argument === from ? size?.path : undefined };
}
