// `Content-Range: 0-99/250` says which rows a reply holds. Those that follow are asked for by `offset` in the query.
import { type Changes, type Turn, carrying } from "../page.js";
import type { Seen } from "../seen.js";

interface Range {
  unit?: string;
  first: number;
  last: number;
  total?: number;
}

export function rangeIn(seen: Seen | undefined): Range | undefined {
  const found = /^(?:(\w+)[ =])?(\d+)-(\d+)\/(\d+|\*)$/.exec(seen?.headers.get("content-range") ?? "");
  if (!found || found[1] === "bytes") return undefined;
  const [, unit, first, last, total] = found;
  return { unit, first: Number(first), last: Number(last), total: total === "*" ? undefined : Number(total) };
}

/** A `limit` in the request is the agent's own, and bounds the whole list. */
export function nextByRange({ seen, items }: Turn): Changes | undefined {
  const range = rangeIn(seen);
  if (!seen || !range || items.length === 0 || range.last + 1 >= (range.total ?? Infinity)) return undefined;
  const left = Number(new URLSearchParams(seen.query).get("limit") ?? Infinity) - items.length;
  if (!(left > 0)) return undefined;
  return carrying(seen, [`offset=${range.last + 1}`, ...(left === Infinity ? [] : [`limit=${left}`])]);
}
