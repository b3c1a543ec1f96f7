// What a reply says of whether its list goes on, whatever the style. Each list is held to this before it is called whole.
import { byName } from "../text/by-name.js";
import { isRecord } from "../values/shapes.js";
import { describesPage } from "./fields.js";
import {
  ABOUT_PAGE,
  LIST_FIELDS,
  MORE_FIELD,
  NEXT_LINK_FIELD,
  ONLY_OF_PAGES,
  SIDE_LIST,
  TOTAL_FIELD,
  plainName,
} from "./names.js";
import type { Seen } from "./seen.js";
import { nextIn } from "./styles/link.js";
import { rangeIn } from "./styles/range.js";
import { member, numberAt, shapeOfValue } from "./values.js";

const NEXT_TOKEN =
  /^(?:next(?:page)?(?:token|cursor|marker|offset|key|start)|nextpage(?:start|number)?|nextrecordsurl|continue|lastevaluated\w+)$/;
const NEXT_HEADER = /(?:^|-)(?:continuation(?:-?token)?|next(?:-?page)?(?:-?(?:token|cursor|marker))?)$/;
const TOTAL_HEADER = /(?:^|-)total(?:-?(?:count|items|results|records))?$/;
const LAST_FIELD = /^(?:islast(?:page)?|lastpage)$/;
const PAGE_FIELD = /^(?:limit|offset|skip|start|startat|page|perpage|pagesize|maxresults)$/;
const IS_URL = /^(?:https?:\/\/|[/?])/;
const DEEPEST = 7;
const MOST_OBJECTS = 20_000;

export interface Signs {
  /** What the reply says outright. */
  more?: boolean;
  /** The field or header that points to a next page. */
  pointer?: string;
  total?: number;
}

const SIGNS = [MORE_FIELD, LAST_FIELD, PAGE_FIELD, TOTAL_FIELD, NEXT_TOKEN, NEXT_LINK_FIELD, /^(?:next|odatacount)$/];
const mayBeSign = byName((key) => SIGNS.some((pattern) => pattern.test(plainName(key))));
const isOnlyOfPages = byName((key) => ONLY_OF_PAGES.test(plainName(key)));

/** The signs beside a list, and in the objects there that describe the page. `lists`: a bare `total` counts items. */
export function signsBeside(holder: unknown, lists: boolean): Signs {
  const fields = fieldsAround(holder, 2);
  if (fields.length === 0) return {};
  const find = (fits: (name: string, value: unknown) => boolean): [string, unknown] | undefined =>
    fields.find(([key, value]) => fits(plainName(key), value));
  const flag = find((name, value) => typeof value === "boolean" && (MORE_FIELD.test(name) || LAST_FIELD.test(name)));
  const more = flag && flag[1] !== LAST_FIELD.test(plainName(flag[0]));
  // On an order or an invoice, a total is money.
  const isResource = isRecord(holder) && Object.keys(holder).some((key) => /^(?:_?id|currency\w*)$/i.test(key));
  const isPage = (lists && !isResource) || find((name) => PAGE_FIELD.test(name)) !== undefined;
  const totals = fields.filter(([key]) => {
    const name = plainName(key);
    return name === "odatacount" || (TOTAL_FIELD.test(name) && (isPage || !/^total(?:size)?$/.test(name)));
  });
  const total = totals
    .map(([, value]) => numberAt({ value }, "value") ?? numberAt(value, "value"))
    .find(Number.isInteger);
  return { more, pointer: more ? flag?.[0] : find(pointsOn)?.[0], total };
}

export function signsInHeaders(seen: Seen | undefined): Signs {
  if (!seen) return {};
  const { headers } = seen;
  const name = nextIn(headers.get("link") ?? "") ? "Link" : nextHeader(seen);
  const counted = [...headers].find(([key, value]) => TOTAL_HEADER.test(key) && /^\d+$/.test(value));
  return { pointer: name && `the ${name} header`, total: counted ? Number(counted[1]) : rangeIn(seen)?.total };
}

/** The header that holds the next page's token or number. */
export function nextHeader(seen: Seen | undefined): string | undefined {
  const isNext = ([key, value]: [string, string]): boolean => NEXT_HEADER.test(key) && !/^(?:|0|null)$/.test(value);
  return [...(seen?.headers ?? [])].find(isNext)?.[0];
}

export function merged(body: Signs, headers: Signs): Signs {
  return { more: body.more, pointer: body.pointer ?? headers.pointer, total: body.total ?? headers.total };
}

/** Why `count` items are not the whole list, as the end of a sentence. Absent if nothing says so. */
export function shortfall({ more, pointer, total }: Signs, count: number | undefined): string | undefined {
  if (count !== undefined && total !== undefined && count < total) return `it counts ${total}, and gave ${count}`;
  const isCounted = count !== undefined && count > 0 && count === total && !more;
  return pointer !== undefined && more !== false && !isCounted ? `see ${pointer}` : undefined;
}

/** The first list within a value that says it goes on. */
export function partialListIn(value: unknown, lists: boolean): { path: string; why: string } | undefined {
  const queue = [{ value, path: "", depth: 0 }];
  for (const { value: holder, path, depth } of queue) {
    if (isRecord(holder)) {
      const arrays = Object.keys(holder).filter((key) => Array.isArray(holder[key]) && !SIDE_LIST.test(plainName(key)));
      const usual = arrays.find((key) => LIST_FIELDS.some((pattern) => pattern.test(plainName(key))));
      const key = usual ?? arrays[0];
      if (key !== undefined) {
        const count = arrays.reduce((sum, one) => sum + (numberAt(holder[one], "length") ?? 0), 0);
        const isSure = usual !== undefined || arrays.length === 1;
        // Within an item, a count beside a list of some other name is seldom of that list.
        const isCounted = isSure && (usual !== undefined || !("id" in holder));
        const why = shortfall(signsBeside(holder, lists && !path.includes("[")), isCounted ? count : undefined);
        if (why) return { path: `${path}.${key}`, why };
      }
    }
    if (depth === DEEPEST || typeof holder !== "object" || holder === null) continue;
    for (const key of Object.keys(holder)) {
      const part = member(holder, key);
      if (typeof part !== "object" || part === null || queue.length >= MOST_OBJECTS) continue;
      queue.push({ value: part, path: Array.isArray(holder) ? `${path}[]` : `${path}.${key}`, depth: depth + 1 });
    }
  }
  return undefined;
}

function pointsOn(name: string, value: unknown): boolean {
  if (NEXT_TOKEN.test(name))
    return isRecord(value) ? Object.keys(value).length > 0 : value !== -1 && value !== "0" && Boolean(value);
  const url = isRecord(value) ? (value.href ?? value.url ?? value.link) : value;
  return (name === "next" || NEXT_LINK_FIELD.test(name)) && typeof url === "string" && IS_URL.test(url);
}

/** Those that could be a sign. Every answer comes this way, and most have none. */
function fieldsAround(holder: unknown, depth: number): [string, unknown][] {
  if (!isRecord(holder)) return [];
  const own: [string, unknown][] = [];
  const inner: [string, unknown][] = [];
  for (const key of Object.keys(holder)) {
    const value = holder[key];
    if (mayBeSign(key)) own.push([key, value]);
    if (depth === 0 || !isRecord(value)) continue;
    if (
      ABOUT_PAGE.test(plainName(key)) ||
      (Object.keys(value).some(isOnlyOfPages) && describesPage(shapeOfValue(value)))
    )
      for (const field of fieldsAround(value, depth - 1)) inner.push(field);
  }
  return own.concat(inner);
}
