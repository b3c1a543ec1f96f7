import { digest } from "./digest.js";
import type { Source } from "./source.js";
import { valueAt } from "./values.js";

const ID_FIELDS = ["id", "Id", "_id", "sid", "uid", "uuid", "metadata.uid"];

const isKey = (item: unknown): boolean => typeof item === "string" || item instanceof Uint8Array;

export interface Sifted {
  /** The page, without the start that overlaps the page before. */
  fresh: unknown[];
  /** Those that were given earlier in some other place. They stay in `fresh`, so that a cursor's count holds. */
  twice: Set<unknown>;
  tail?: string;
}

/** Notices the items that a listing gives again. Only one that has an id, and is the same throughout, counts. */
export class Repeats {
  private readonly given = new Set<string>();

  constructor(private readonly source: Source) {}

  /** An insertion shifts pages that are counted, and some positions are inclusive. */
  sift(items: unknown[], tail: string | undefined): Sifted {
    if (/^s?scan$/i.test(this.source.method) && items.every(isKey)) return this.siftKeys(items);
    const marks = items.map((item) => this.markOf(item));
    const at = tail === undefined ? -1 : marks.indexOf(tail);
    // What comes before the last item given is an overlap, unless this call can tell that it is new.
    const isOverlap = this.given.size === 0 || marks.slice(0, at + 1).every((mark) => mark && this.given.has(mark));
    const start = isOverlap ? at + 1 : 0;
    const twice = new Set(items.filter((_, index) => index >= start && this.given.has(marks[index] ?? "")));
    for (const mark of marks) if (mark) this.given.add(mark);
    return { fresh: items.slice(start), twice, tail: items.length > 0 ? marks.at(-1) : tail };
  }

  /** A scan of a hash table has no order, and gives a key again if the table shrinks meanwhile. */
  private siftKeys(keys: unknown[]): Sifted {
    const markOf = (key: unknown): string => JSON.stringify(this.source.json(key));
    const twice = new Set(keys.filter((key) => this.given.has(markOf(key))));
    for (const key of keys) this.given.add(markOf(key));
    return { fresh: keys, twice };
  }

  private markOf(item: unknown): string | undefined {
    const hasId = ID_FIELDS.some((field) => ["string", "number", "bigint"].includes(typeof valueAt(item, field)));
    return hasId ? digest(this.source.json(item)) : undefined;
  }
}
