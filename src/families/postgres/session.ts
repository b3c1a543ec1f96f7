// The second layer: a read-only transaction that is always rolled back, and one statement at a time.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Session } from "../sql/dialect.js";
import { notARead } from "../sql/statements.js";
import type { Connection } from "./connection.js";
import { arrayReader, boundParams } from "./types.js";
import { decoderOf } from "./values.js";

/** The server must read quotes as the parser did, and write values as `values.ts` expects. */
const SETTINGS =
  "set local standard_conforming_strings = on; set local datestyle = iso; set local extra_float_digits = 3";

/**
 * Read-only mode does not hold code that is written in C or an untrusted language. Such a function is declared volatile
 * if it has effects, so the database itself can name them: those that touch files, settings, locks and other sessions.
 */
const UNHELD_FUNCTIONS = `select pg_catalog.string_agg(distinct proname::text, '/')
  from pg_catalog.pg_proc p join pg_catalog.pg_language l on l.oid = prolang
  where provolatile = 'v' and (not lanpltrusted or pronamespace = 'pg_catalog'::regnamespace)`;
/** Volatile only in that their answers vary. */
const HARMLESS =
  /^(?:random(?:_normal)?|normal_rand|gen_salt|pgp_\w+|pg_lock_status|pg_control_\w+|pg_xact_\w+|array_(?:sample|shuffle)|gen_random_\w+|uuid(?:v\d|_generate_\w+)|clock_timestamp|timeofday|current_query|pg_sleep\w*|pg_\w+_size|pg_partition_\w+|pg_blocking_pids|pg_is_in_recovery|pg_(?:current|last)_(?:wal|xact)_\w+|pg_sequence_last_value|pg_stat_statements|pgstat\w+)$/;
/** Declared stable, though they run a query that is given as text. */
const RUNS_TEXT = /^(?:crosstab\d?|connectby|xpath_table)$/;
const FUNCTIONS_LAST_MS = 10_000;

export function postgresSession(connection: Connection, timeoutSeconds: number): Session {
  // In case this process is gone before it can cancel.
  const backstop = `set local statement_timeout = ${Math.min(Math.ceil(timeoutSeconds + 5) * 1000, 2 ** 31 - 1)}`;
  const readArrays = arrayReader(connection);
  let processId = 0;
  let isOpen = false;
  let unheld: { names: Set<string>; until: number } | undefined;

  async function refuseUnheld(calls: string[]): Promise<void> {
    const doubtful = calls.filter((name) => !HARMLESS.test(name));
    if (doubtful.length > 0 && (!unheld || unheld.until < performance.now())) {
      const names = new Set((await connection.script(UNHELD_FUNCTIONS))?.split("/"));
      unheld = { names, until: performance.now() + FUNCTIONS_LAST_MS };
    }
    const name = doubtful.find((one) => unheld?.names.has(one) || RUNS_TEXT.test(one));
    if (name) throw notARead(`it calls ${name}, which can do more than read rows`);
  }

  async function end(sql: string): Promise<undefined> {
    isOpen = false;
    await connection.script(sql);
  }

  return {
    async begin(mode) {
      isOpen = true;
      // Behind a pooler, each transaction may have another process.
      const begin = mode === "read" ? "begin read only" : "begin";
      processId = Number(
        await connection.script(`${begin}; ${SETTINGS}; ${backstop}; select pg_catalog.pg_backend_pid()`),
      );
    },

    async run(statement, params, rows) {
      const { text, isQuery, calls = [] } = statement;
      await refuseUnheld(calls);
      const { count, columns } = await connection.query(
        isQuery ? rows.narrow(text) : text,
        await boundParams(connection, statement, params),
        (row, columns) => {
          rows.columns ??= columns.map(({ name }) => name);
          rows.add(row, () =>
            row.map((value, at) => (value === null ? null : decoderOf(columns[at]?.type ?? 0)(value))),
          );
        },
      );
      rows.count = count;
      if (columns.length > 0) rows.columns ??= columns.map(({ name }) => name);
      await readArrays(columns, rows.kept);
    },

    commit: () => end("commit"),
    rollback: () => end("rollback"),

    async reset(mode) {
      // The answer leaves first.
      await nextTurn();
      // Advisory locks and prepared statements outlive a rollback. Settings do not.
      if (mode === "read") return end("rollback; deallocate all; select pg_catalog.pg_advisory_unlock_all()");
      if (isOpen) await end("rollback");
      unheld = undefined;
      await connection.script("discard all");
    },

    stopper: () => `select pg_catalog.pg_cancel_backend(${processId})`,
    close: () => connection.close(),
  };
}
