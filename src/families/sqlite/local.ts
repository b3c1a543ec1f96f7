// The second layer, on a handle of `better-sqlite3` or of `libsql`, which has the same methods.
import { isCallable, property } from "../../values/members.js";
import type { Mode, Statement } from "../sql/dialect.js";
import type { Rows } from "../sql/rows.js";
import { exactValue } from "../sql/values.js";

export interface Handle {
  inTransaction: boolean;
  exec(sql: string): unknown;
  prepare(sql: string): Prepared;
  close(): unknown;
}

interface Prepared {
  /** SQLite's own verdict. `libsql` does not pass it on. */
  readonly?: boolean;
  reader?: boolean;
  safeIntegers(on: boolean): Prepared;
  raw(on: boolean): Prepared;
  columns(): { name: string }[];
  iterate(bound: unknown): Iterable<unknown[]>;
  run(bound: unknown): { changes: number };
}

export function isHandle(value: unknown): value is Handle {
  return isCallable(property(value, "prepare"));
}

export function begin(handle: Handle, mode: Mode): void {
  handle.exec(mode === "read" ? "begin; pragma query_only = on" : "begin immediate");
}

export function run(handle: Handle, mode: Mode, { text, isQuery }: Statement, bound: unknown, rows: Rows): void {
  const whole = handle.prepare(text);
  const columns = whole.reader === false ? [] : whole.columns().map(({ name }) => name);
  if (mode === "read" && (columns.length === 0 || (isQuery && whole.readonly === false)))
    throw new Error("SQLite says that this statement does not only read.");
  if (columns.length === 0) return void (rows.count = whole.run(bound).changes);
  rows.columns = columns;
  // Read to its end, because `libsql` keeps its lock for as long as a statement is unfinished.
  for (const row of (isQuery ? handle.prepare(rows.narrow(text)) : whole).safeIntegers(true).raw(true).iterate(bound)) {
    rows.count++;
    rows.add(row, () => row.map(exactValue));
  }
}

export function end(handle: Handle): void {
  if (handle.inTransaction) handle.exec("rollback");
}
