import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Client, ResultSet, Transaction } from "@libsql/client";
import { generic } from "../../auth/generic.js";
import type { MethodCall } from "../../auth/plugin.js";
import { type Callable, isCallable, property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import type { Driver, Mode, Session } from "../sql/dialect.js";
import { ownRows } from "../sql/own-rows.js";
import { invalid } from "../sql/statements.js";
import { exactValue } from "../sql/values.js";
import { dialect } from "./dialect.js";
import { fileSession } from "./file-session.js";
import { pathIn, requireFile } from "./location.js";
import { bindings, leavesTransactionOpen, reading } from "./statements.js";
import { takeTurn } from "./turns.js";

/** Of each client that is a plain file: no replica, and not encrypted. */
const files = new WeakMap<object, string>();

export const driver: Driver = {
  dialect,

  plugin: {
    ...generic,
    name: "@libsql/client",

    createClient: (context) =>
      generic.createClient({
        ...context,
        async construct(options) {
          const { url, syncUrl, encryptionKey } = options;
          const isLocal = typeof url === "string" && !/^(?:libsql|https?|wss?):/i.test(url);
          const path = isLocal ? pathIn(url) : undefined;
          if (!syncUrl) requireFile(path, context);
          const client = await context.construct({
            ...options,
            ...(path && { url: pathToFileURL(path).href }),
            intMode: "bigint",
          });
          if (path && !syncUrl && !encryptionKey && isRecord(client)) files.set(client, path);
          return client;
        },
      }),

    methodFor(owner, name, call) {
      const method = property(owner, name);
      if (!/^(?:execute|executeMultiple|batch|migrate)$/.test(name) || !isCallable(method)) return undefined;
      return (...parameters) => ownQuery(method.bind(owner), name, parameters, call);
    },
  },

  async open({ shared, root }) {
    const client = await shared();
    if (!isClient(client)) throw new Error("The client of @libsql/client has no transaction method.");
    const path = files.get(client);
    if (path === undefined) return clientSession(client);
    // The client holds a whole result in memory. The library beneath it does not.
    const module = createRequire(join(root, "package.json")).resolve("libsql");
    return fileSession({ module, read: [`${pathToFileURL(path).href}?mode=ro`, {}], write: [path, {}] });
  },
};

/** For a server, which holds a transaction to reading by itself, and for what no other process can open. */
function clientSession(client: Client): Session {
  let transaction: Transaction | undefined;
  let isGuarded = false;
  let endTurn: (() => void) | undefined;
  const begun = (): Transaction => {
    if (!transaction) throw new Error("The transaction is closed.");
    return transaction;
  };
  const reset = async (): Promise<void> => {
    const [open, wasGuarded] = [transaction, isGuarded];
    [transaction, isGuarded] = [undefined, false];
    try {
      if (wasGuarded) await (open?.closed === false ? open : client).execute("pragma query_only = off");
    } finally {
      open?.close();
      endTurn?.();
    }
  };
  return {
    async begin(mode: Mode) {
      if (client.protocol === "file") endTurn = await takeTurn(client);
      transaction = await client.transaction(mode);
      isGuarded = mode === "read" && client.protocol === "file";
      if (isGuarded) await transaction.execute("pragma query_only = on");
    },
    async run({ text, isQuery }, params, rows) {
      const result = await begun().execute({ sql: isQuery ? rows.narrow(text) : text, args: bindings(text, params) });
      if (result.columns.length > 0) rows.columns = result.columns;
      rows.count = result.rows.length || result.rowsAffected;
      for (const row of result.rows) rows.add([], () => Array.from(row, exactValue));
    },
    commit: () => begun().commit(),
    rollback: async () => void (await begun().rollback()),
    reset,
    close: reset,
  };
}

async function ownQuery(
  method: Callable,
  name: string,
  [given, ...rest]: unknown[],
  call: MethodCall,
): Promise<unknown> {
  const rows = ownRows(call);
  const sql = isRecord(given) ? given.sql : given;
  if (typeof sql === "string" && leavesTransactionOpen(sql))
    throw invalid("sql", "the client would roll this transaction back when the call ends. Use sql.write");
  const bounded = (one: unknown): unknown => {
    if (typeof one === "string") return limited(one, rows.most + 1);
    return isRecord(one) && typeof one.sql === "string" ? { ...one, sql: limited(one.sql, rows.most + 1) } : one;
  };
  const exact = (result: unknown): unknown => {
    if (!isResult(result)) return result;
    const { columns, columnTypes, rowsAffected, lastInsertRowid } = result;
    const kept = result.rows.map((row) => Array.from(row, exactValue)).filter((row) => rows.keeps(row));
    return { columns, columnTypes, rows: kept, rowsAffected, lastInsertRowid: lastInsertRowid?.toString() ?? null };
  };
  const answer = await method(
    name === "executeMultiple" ? given : Array.isArray(given) ? given.map(bounded) : bounded(given),
    ...rest,
  );
  return Array.isArray(answer) ? answer.map(exact) : exact(answer);
}

/** A query with a limit around it. Any other statement is left as it is. */
function limited(sql: string, most: number): string {
  try {
    const { text, isQuery } = reading(sql);
    return isQuery ? `select * from (\n${text}\n) limit ${most}` : sql;
  } catch {
    return sql;
  }
}

function isResult(value: unknown): value is ResultSet {
  return Array.isArray(property(value, "rows"));
}

function isClient(value: unknown): value is Client {
  return isCallable(property(value, "transaction"));
}
