import { isHttpResponse, isRecord } from "../values/shapes.js";
import { listIn } from "./fields.js";
import type { Input } from "./inputs.js";
import type { Seen } from "./seen.js";
import { member, methodOf, numberAt, shapeOfValue, valueAt } from "./values.js";

/** Arguments to set, by path. */
export type Changes = Record<string, unknown>;

/** In place of a path: parameters that no argument can carry, as the route that they are for, a space and a query. */
export const QUERY = "?";
/** In place of a path: the token for the sibling method that continues the list. */
export const SEQUEL = "()";

export function carrying({ route }: Seen, pairs: string[]): Changes {
  return { [QUERY]: `${route()} ${pairs.join("&")}` };
}

/** How to ask for a page. The first page's is empty, but for its size. */
export interface Address {
  changes?: Changes;
  /** The page size to ask for, where the agent gave none. */
  size?: number;
  /** For an SDK's own pager, which takes it in place of arguments. */
  token?: string;
  /** How many items the earlier pages held. */
  passed?: number;
  /** A digest of the page before, by which a service that ignores the position is noticed. */
  previous?: string;
  /** Digests of three items of the default page. Page 1 is being asked for in case that one was page 0. */
  samples?: string;
  /** A digest of the default page's first item beyond the size that was asked for. */
  surplus?: string;
  /** A digest of the last item of the page before, by which an overlap is noticed. */
  tail?: string;
}

export interface Contents {
  items: unknown[];
  /** The lists beside the items, by name. */
  lists: Record<string, unknown[]>;
  /** Everything else in the response. */
  fields: Record<string, unknown>;
}

export interface Page extends Contents {
  /** `follows`: there may be more, but only by going through this page again. `unknown`: the same, and cheap to learn. */
  next: Address | "end" | "follows" | "unknown";
  notice?: string;
  /** Those of its items that an earlier page has given. */
  repeats?: Set<unknown>;
}

export type Pages = AsyncGenerator<Page, void, void>;

/** What a style is shown in order to name the next page. */
export interface Turn {
  payload: unknown;
  headers?: unknown;
  seen?: Seen;
  items: unknown[];
  /** What the response says on whether another page follows. */
  more?: boolean;
  passed: number;
  /** The value that an argument had in the request. */
  sent(path: string): unknown;
  /** Whether it was the agent that set an argument. */
  isGiven(path: string): boolean;
  isFixed(path: string): boolean;
  inputs(): Input[];
}

/** A total of items or pages. A service that has not counted says -1, or 0 beside items. */
export function countAt({ payload, items }: Turn, path: string | undefined): number | undefined {
  const count = numberAt(payload, path);
  return count !== undefined && count < Math.min(items.length, 1) ? undefined : count;
}

/** Splits a response at its list. Without a `path` that fits, the list is looked for. */
export function contentsOf(response: unknown, path: string | undefined, method: string): Contents {
  if (Array.isArray(response)) return { items: response, lists: {}, fields: {} };
  const body = bodyOf(response);
  const at = path ?? listIn(shapeOfValue(body), method)?.path;
  // Services leave an empty list out.
  const items = valueAt(response, at) ?? valueAt(body, at);
  const isItems = (value: unknown): boolean => value === items && Array.isArray(value);
  const lists: Contents["lists"] = {};
  const split = (object: unknown, rest: string | undefined): Contents["fields"] => {
    const fields: Contents["fields"] = {};
    for (const [key, value] of Object.entries(isRecord(object) ? object : {})) {
      if (value === undefined || typeof value === "function" || isItems(value) || isHttpResponse(value)) continue;
      if (key === rest && Array.isArray(value)) continue;
      if (Array.isArray(value) && !Object.hasOwn(lists, key)) lists[key] = value;
      else if (rest?.startsWith(`${key}.`)) fields[key] = split(value, rest.slice(key.length + 1));
      // A page often keeps the whole answer too, which would show every item again, past any limit.
      else fields[key] = isRecord(value) && Object.values(value).some(isItems) ? split(value, undefined) : value;
    }
    return fields;
  };
  return { items: Array.isArray(items) ? items : [], lists, fields: split(body, at) };
}

/** A page object keeps the service's answer beside its own machinery. */
function bodyOf(response: unknown): unknown {
  if (!isRecord(response) || !methodOf(response, "getNextPage", "nextPage", "fetchNext", "next")) return response;
  const body = member(response, "body");
  return isRecord(body) ? body : Object.fromEntries(Object.entries(response).filter(([key]) => !key.startsWith("_")));
}
