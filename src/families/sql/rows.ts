import type { Json } from "../../catalog/schema.js";

/** The part of a result that is wanted. */
export interface Window {
  skip: number;
  rows: number;
  /** No more is kept once this many characters are held. */
  chars: number;
}

/** For a result that cannot be asked for again. It bounds memory. */
export const ALL_THAT_FITS: Window = { skip: 0, rows: 20_000, chars: 8_000_000 };

/** Up to about here, reading on to the end costs less than a new session. */
const MOST_SURPLUS_CHARS = 1_000_000;

/** Takes a statement's rows as they arrive, and keeps those in the window. */
export class Rows<Item = Json[]> {
  /** Absent for a statement that gives no rows. */
  columns?: string[];
  kept: Item[] = [];
  /** Whether rows follow those that were kept. */
  more = false;
  /** How many rows the statement changed, or else gave. */
  count = 0;
  /** What the database warned of. */
  warning?: string;
  /** Told when rows keep coming that nobody wants. */
  onEnough?: () => void;
  private skip: number;
  private chars = 0;
  private surplus = 0;

  constructor(readonly window: Window) {
    this.skip = window.skip;
  }

  get hasHadEnough(): boolean {
    return this.surplus > MOST_SURPLUS_CHARS;
  }

  /** A query that gives only the window, and one row by which to know that there is more. */
  narrow(query: string): string {
    const { skip, rows } = this.window;
    this.skip = 0;
    return `select * from (\n${query}\n) as windowed limit ${rows + 1} offset ${skip}`;
  }

  /** `decode` is called only for a row that is kept. Says whether it was. */
  add(raw: unknown[], decode: () => Item): boolean {
    if (this.skip-- > 0) return false;
    if (this.more || this.kept.length >= this.window.rows || this.chars > this.window.chars) {
      this.more = true;
      if (this.onEnough && (this.surplus += sizeOf(raw)) > MOST_SURPLUS_CHARS) this.onEnough();
      return false;
    }
    const item = decode();
    this.kept.push(item);
    this.chars += JSON.stringify(item).length;
    return true;
  }
}

/** Two columns of one name, as a join gives, become `id` and `id_2`. */
export function asObjects({ columns = [], kept }: Rows): Record<string, Json>[] {
  const names: string[] = [];
  for (const column of columns) {
    let name = column;
    for (let n = 2; names.includes(name) || (name !== column && columns.includes(name)); n++) name = `${column}_${n}`;
    names.push(name);
  }
  return kept.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at] ?? null])));
}

function sizeOf(row: unknown[]): number {
  const lengthOf = (value: unknown): number =>
    typeof value === "string" || value instanceof Uint8Array ? value.length : 0;
  return row.reduce<number>((size, value) => size + 16 + lengthOf(value), 0);
}
