// The package `postgres`.
import type { Sql } from "postgres";
import { generic } from "../../auth/generic.js";
import { isCallable, property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import type { Driver } from "../sql/dialect.js";
import { ownRows } from "../sql/own-rows.js";
import type { Column } from "./connection.js";
import { dialect } from "./dialect.js";
import { postgresSession } from "./session.js";
import { EXACT_READERS } from "./values.js";

const DATES = [1082, 1114, 1184];
/** It would send the text "true" as false, and JSON's text as one string. */
const REWRITTEN = [16, 17, 114, 3802, ...DATES];

export const driver: Driver = {
  dialect,

  plugin: {
    ...generic,
    name: "postgres",

    async createClient(context) {
      const sql = await generic.createClient(context);
      if (!isSql(sql)) return sql;
      for (const [type, read] of EXACT_READERS) sql.options.parsers[type] = read;
      for (const type of DATES)
        sql.options.serializers[type] = (value) => (value instanceof Date ? value.toISOString() : String(value));
      return sql;
    },

    methodFor(owner, name, call) {
      const unsafe = property(owner, name);
      if (name !== "unsafe" || !isCallable(unsafe)) return undefined;
      return (...parameters) => {
        const rows = ownRows(call);
        const query = unsafe(...parameters);
        // What `forEach` sets. Calling it would start the query before its builder's parts are applied.
        if (isRecord(query)) query.forEachFn = (row: unknown, result: unknown[]) => rows.keeps(row) && result.push(row);
        return query;
      };
    },
  },

  async open({ fresh, timeoutSeconds }) {
    const built = await fresh();
    const pool = built.client;
    if (!isSql(pool)) throw new Error("The client of postgres has no unsafe method.");
    for (const type of REWRITTEN) pool.options.serializers[type] = String;
    // It would connect again by itself, and run the rest of a transaction outside it.
    let isLost = false;
    Object.assign(pool.options, { onnotice: () => undefined, onclose: () => (isLost = true) });
    const close = (): Promise<void> => pool.end({ timeout: 0 }).then(() => built.close());
    const reserved = await pool.reserve().catch(async (error: unknown) => {
      await close();
      throw error;
    });
    isLost = false;
    const sql = (): typeof reserved => {
      if (isLost) throw new Error("Connection lost.");
      return reserved;
    };
    const textOf = (value: unknown): string | null => (Buffer.isBuffer(value) ? value.toString() : null);
    const columnsOf = (result: unknown): Column[] => {
      const columns = property(result, "columns");
      return Array.isArray(columns) ? columns.filter(isColumn) : [];
    };
    return postgresSession(
      {
        async script(text) {
          const results: unknown[] = await sql().unsafe(text).raw();
          return textOf(results.flat(2)[0]) ?? undefined;
        },
        async query(text, values, onRow) {
          let columns: Column[] | undefined;
          const extended = { prepare: false, simple: false };
          const query = sql().unsafe(text, values, extended).raw();
          const result = await query.forEach((row, held) => onRow(row.map(textOf), (columns ??= columnsOf(held))));
          return { count: Number(property(result, "count") ?? 0), columns: columnsOf(result) };
        },
        close,
      },
      timeoutSeconds,
    );
  },
};

function isColumn(value: unknown): value is Column {
  return typeof property(value, "type") === "number";
}

function isSql(value: unknown): value is Sql {
  return isCallable(property(value, "unsafe"));
}
