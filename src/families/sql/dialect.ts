// What the shared SQL code asks of a dialect, and of a driver.
import type { AuthPlugin } from "../../auth/plugin.js";
import type { Json } from "../../catalog/schema.js";
import type { Rows, Window } from "./rows.js";

export type Mode = "read" | "write";
export type Row = Record<string, Json>;
/** Runs one of the dialect's own queries, in the read-only transaction of the call. */
export type Ask = (sql: string, params?: Json[]) => Promise<Row[]>;

/** One statement, as its dialect has read it. */
export interface Statement {
  /** Without a closing semicolon. */
  text: string;
  /** It is a query, and not `SHOW` or the like, so the database can be told how many rows are wanted. */
  isQuery: boolean;
  isOrdered?: boolean;
  /** The names that may be calls of functions. */
  calls?: string[];
  /** The server can say what types its parameters have. */
  isPreparable?: boolean;
  /** The places of the parameters that come first in an `IN (…)`. */
  members?: number[];
  /** The database may commit it, or part of it, whatever becomes of the transaction. */
  commitsItself?: boolean;
}

export interface Dialect {
  /** Throws `Unfit` for anything but one statement that only reads. */
  reading(sql: string): Statement | Promise<Statement>;
  /** Throws `Unfit` for anything but one statement that stays inside its transaction. */
  writing(sql: string, isAlone: boolean): Statement | Promise<Statement>;
  tables(ask: Ask, schema: string | undefined): Promise<Row[]>;
  /** `undefined` if there is no such table. */
  columns(ask: Ask, table: string): Promise<Table | undefined>;
}

export interface Table {
  columns: Row[];
  primaryKey: Json;
  foreignKeys: Row[];
  indexes: Row[];
}

/** A connection that serves one call at a time, and nothing but `sql.*`. */
export interface Session {
  begin(mode: Mode, window: Window): Promise<void>;
  run(statement: Statement, params: Json[], rows: Rows): Promise<void>;
  commit(): Promise<void>;
  /** Says what could not be undone, if anything. */
  rollback(): Promise<string | undefined>;
  /** Ends any transaction, and leaves nothing of the call. */
  reset(mode: Mode): Promise<void>;
  /** A statement with which another session can stop this one's work. Without it, closing does. */
  stopper?(): string;
  close(): Promise<void>;
}

/** A client that the driver's plugin has built. */
export interface Built {
  client: unknown;
  module: unknown;
  close(): Promise<void>;
}

export interface Opening {
  /** Builds a client that nothing else uses. */
  fresh: () => Promise<Built>;
  /** The client of the driver's own operations. */
  shared: () => Promise<unknown>;
  /** The folder of the driver's package. */
  root: string;
  timeoutSeconds: number;
}

export interface Driver {
  dialect: Dialect;
  /** Builds its clients, and keeps what its own methods return exact and bounded. */
  plugin: AuthPlugin;
  open(opening: Opening): Promise<Session>;
}

export const SETS_UP_SESSION = "it sets up a session, and each call has a new one";

/** Why a statement is not run, as a clause. */
export class Unfit extends Error {}
