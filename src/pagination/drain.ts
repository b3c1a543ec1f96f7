import { setImmediate } from "node:timers/promises";
import pTimeout from "p-timeout";
import type { Json } from "../catalog/schema.js";
import { digest } from "./digest.js";
import { POSITION_FIELD, plainName } from "./names.js";
import type { Address, Page, Pages } from "./page.js";
import type { Source } from "./source.js";
import { valueAt } from "./values.js";

/** A place in a listing: a page, and how many entries to pass over from its start. */
export interface Position {
  at: Address;
  skip: number;
  /** A digest of the id of the entry that comes next, by which it is found if the page has shifted. */
  anchor?: string;
}

/** An item, or a member of one of the lists beside the items. Both are delivered exactly once. */
export interface Entry {
  list?: string;
  value: Json;
  at: Address;
  skip: number;
  id?: string;
}

export interface Bounds {
  limit: number;
  /** No more is fetched once this many characters are held. */
  chars: number;
}

const MOST_ENTRIES = 100_000;
/** How long an iterator is given to show that it has ended. */
const PEEK_MS = 200;
const ID_FIELDS = ["id", "Id", "sid", "uid", "_id", "metadata.uid", "sha", "Key", "name", "Name"];

/** What has been read of a listing. It is whole at every await, so a failure or a timeout loses nothing. */
export class Drain {
  readonly entries: Entry[] = [];
  /** The responses' other fields, with an empty array for each list beside the items. */
  fields: Record<string, Json> = {};
  /** Where to go on after the last entry. Absent at the true end. */
  next?: Position;
  notice?: string;
  /** The length of a list that came whole. */
  total?: number;
  /** Whether anything was gained that a cursor would keep. */
  advanced = false;
  private items = 0;
  private chars = 0;
  private lastLists = new Map<string, string>();

  constructor(private readonly bounds: Bounds) {}

  async fill(pages: Pages | Generator<Page, void, void>, start: Position, source: Source): Promise<void> {
    let { at, skip } = start;
    let offset = 0;
    let peeking = false;
    try {
      for (let step = await pages.next(), isFirst = true; !step.done; isFirst = false) {
        source.signal.throwIfAborted();
        const page = step.value;
        const all = entriesOf(page);
        if (isFirst && start.anchor) skip = anchored(all, start);
        if (!this.take(page, all.slice(skip), { at, skip: offset + skip }, offset === 0, source)) return;
        skip = Math.max(0, skip - all.length);
        this.notice = page.notice ?? this.notice;
        if (page.next === "end") break;
        if (typeof page.next === "string") offset += all.length;
        else [at, offset, this.advanced] = [page.next, 0, true];
        this.next = { at, skip: offset + skip };

        if (this.isFull()) {
          peeking = page.next === "unknown";
          if (peeking && (await hasEnded(pages))) break;
          return;
        }
        if (page.next !== "unknown") source.progress(`${this.items} items so far`);
        // An SDK that answers at once with endless empty pages must not keep the timeout from firing.
        if (all.length === 0) await setImmediate();
        step = await pages.next();
      }
      this.next = undefined;
    } finally {
      const closed = Promise.resolve(pages.return(undefined));
      await (peeking ? pTimeout(closed, { milliseconds: PEEK_MS, message: false }) : closed);
    }
  }

  /** Whether all of them fitted. An id is of use only on an `addressed` page, the first that a cursor would fetch. */
  private take(page: Page, fresh: RawEntry[], { at, skip }: Position, addressed: boolean, { json }: Source): boolean {
    const echoed = this.noteFields(page, json);
    if (page.repeats?.size) this.notice = page.notice;
    for (const [index, { list, value }] of fresh.entries()) {
      if (list === undefined ? page.repeats?.has(value) : echoed.has(list)) continue;
      const place = { at, skip: skip + index, id: addressed ? idOf(value) : undefined };
      if (this.isFull()) {
        this.next = positionOf(place);
        return false;
      }
      const entry = { ...place, list, value: json(value) };
      this.entries.push(entry);
      this.chars += JSON.stringify(entry.value).length + 1;
      if (list === undefined) this.items++;
      this.advanced = true;
    }
    return true;
  }

  /** The latest page's fields win. Gives the lists that only repeat the page before, such as a table's columns. */
  private noteFields({ fields, lists }: Page, json: Source["json"]): Set<string> {
    const marks = new Map(Object.entries(lists).map(([name, list]) => [name, digest(json(list))]));
    const echoed = [...marks.keys()].filter((name) => this.lastLists.get(name) === marks.get(name));
    this.lastLists = marks;
    // Beside a count of what was scanned, each count is of one page, and may be all that was asked for.
    const counts = Object.keys(fields).filter((key) => /^(?:scanned)?count$/.test(plainName(key)));
    const sums =
      counts.length > 1
        ? counts.map((key): [string, Json] => [key, Number(this.fields[key] ?? 0) + Number(fields[key])])
        : [];
    this.fields = Object.fromEntries<Json>([
      ...Object.entries(this.fields).filter(([key, old]) => Array.isArray(old) || !POSITION_FIELD.test(plainName(key))),
      ...Object.entries(fields).map(([key, value]): [string, Json] => [key, json(value)]),
      ...Object.keys(lists).map((name): [string, Json] => [name, []]),
      ...sums,
    ]);
    return new Set(echoed);
  }

  private isFull(): boolean {
    const { limit, chars } = this.bounds;
    return this.items >= limit || this.chars > chars || this.entries.length >= MOST_ENTRIES;
  }
}

export function positionOf({ at, skip, id }: Pick<Entry, "at" | "skip" | "id">): Position {
  return { at, skip, anchor: skip > 0 && id !== undefined ? digest(id) : undefined };
}

interface RawEntry {
  list?: string;
  value: unknown;
}

/** The other lists come first, so that they arrive with the first of their page's items. */
function entriesOf({ lists, items }: Page): RawEntry[] {
  const beside = Object.entries(lists).flatMap(([list, values]) => values.map((value) => ({ list, value })));
  return [...beside, ...items.map((value) => ({ value }))];
}

function idOf(item: unknown): string | undefined {
  for (const field of ID_FIELDS) {
    const id = valueAt(item, field);
    if (typeof id === "string" || typeof id === "number") return String(id);
  }
  return undefined;
}

/** Items may have been added or deleted since the cursor was issued. */
function anchored(all: RawEntry[], { skip, anchor }: Position): number {
  const isAnchor = (entry: RawEntry | undefined): boolean => digest(idOf(entry?.value) ?? null) === anchor;
  if (isAnchor(all[skip])) return skip;
  const found = all.flatMap((entry, index) => (isAnchor(entry) ? [index] : []));
  return found.length === 1 ? (found[0] ?? skip) : skip;
}

/** A failure here belongs to the next call, which will meet it again. */
async function hasEnded(pages: Pages | Generator<Page, void, void>): Promise<boolean> {
  const step = Promise.resolve(pages.next()).catch(() => undefined);
  return (await pTimeout(step, { milliseconds: PEEK_MS, message: false }))?.done === true;
}
