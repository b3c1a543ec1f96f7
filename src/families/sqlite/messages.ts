// Between the server and the process that holds a SQLite file.
import type { Mode, Statement } from "../sql/dialect.js";
import type { Rows, Window } from "../sql/rows.js";

export interface DatabaseFile {
  /** The driver's entry file. */
  module: string;
  /** What its constructor is given, to read and to write. `write` is absent if the operator opened it read-only. */
  read: [string, object];
  write?: [string, object];
}

export type Request =
  | { open: DatabaseFile }
  /** The first of a call begins its transaction. */
  | { mode: Mode; statement: Statement; bound: unknown; window: Window }
  | { end: "commit" | "rollback" };

export interface Reply {
  rows?: Pick<Rows, "columns" | "kept" | "more" | "count">;
  error?: { message: string; code: unknown };
}
