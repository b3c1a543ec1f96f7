// `mysql2` and `mysql2/promise`. The second wraps a connection of the first.
import type { EventEmitter } from "node:events";
import { promisify } from "node:util";
import { generic } from "../../auth/generic.js";
import type { MethodCall } from "../../auth/plugin.js";
import { type Callable, isCallable, property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import type { Driver } from "../sql/dialect.js";
import { ownRows } from "../sql/own-rows.js";
import type { Rows } from "../sql/rows.js";
import { boundValue } from "../sql/values.js";
import { dialect } from "./dialect.js";
import { mysqlSession } from "./session.js";
import { type Field, exactField } from "./values.js";

type Done<T = void> = (error: Error | null, value: T) => void;

interface Core extends EventEmitter {
  config: object;
  query(options: object): EventEmitter;
  execute(options: object): EventEmitter;
  prepare(options: object, done: Done<{ columns: unknown[]; parameters: unknown[] }>): void;
  reset?(done: Done): void;
  changeUser(options: object, done: Done): void;
  pause(): void;
  destroy(): void;
  stream: { destroy(): void };
}

const AS_TEXT = { dateStrings: true, supportBigNumbers: true, jsonStrings: true };
const AS_ARRAYS = { rowsAsArray: true, nestTables: false, namedPlaceholders: false };

export const driver: Driver = {
  dialect,

  plugin: {
    ...generic,
    name: "mysql2",

    async createClient(context) {
      const client = await generic.createClient(context);
      const config = property(unwrapped(client), "config");
      if (isRecord(config)) Object.assign(property(config, "connectionConfig") ?? config, AS_TEXT);
      return client;
    },

    methodFor(owner, name, call) {
      if (name !== "query" && name !== "execute") return undefined;
      const core = unwrapped(owner);
      // A prepared statement knows its connection and its text.
      const statement = property(core, "statement") ?? core;
      const [prepared, sql] = [property(statement, "_connection"), property(statement, "query")];
      if (isCore(prepared)) return (...rest) => ownQuery(prepared, name, [sql, ...rest], call);
      return isCore(core) && !isPool(core) ? (...parameters) => ownQuery(core, name, parameters, call) : undefined;
    },
  },

  async open({ fresh }) {
    const built = await fresh();
    const held = unwrapped(built.client);
    const core: unknown = isPool(held) ? await promisify(held.getConnection.bind(held))() : held;
    if (!isCore(core)) throw new Error("The client of mysql2 has no query method.");
    core.on("error", () => undefined);
    Object.assign(core.config, AS_TEXT, { decimalNumbers: false, typeCast: true });
    let isFlooded = false;
    const into = (start: () => EventEmitter, rows?: Rows): Promise<void> =>
      stream(core, start, (result, fields) => {
        if (!rows) return;
        if (fields) rows.columns ??= fields.map(({ name }) => name);
        if (!Array.isArray(result)) return void (rows.count += Number(property(result, "affectedRows") ?? 0));
        rows.count++;
        rows.add(result, () => result.map((value, at) => exactField(value, fields?.[at])));
        // A query with its own LIMIT would flood the process until it has been stopped.
        isFlooded ||= rows.hasHadEnough;
        if (isFlooded) core.pause();
      });
    return mysqlSession({
      query: (sql, rows) => into(() => core.query({ ...AS_ARRAYS, sql }), rows),
      async prepare(sql) {
        const { columns, parameters } = await promisify(core.prepare.bind(core))({ ...AS_ARRAYS, sql });
        return { columns: columns.length, parameters: parameters.length };
      },
      execute: (sql, params, rows) =>
        into(() => core.execute({ ...AS_ARRAYS, sql, values: params.map(boundValue) }), rows),
      reset: () => (core.reset ? promisify(core.reset.bind(core))() : promisify(core.changeUser.bind(core))({})),
      close() {
        if (isFlooded) {
          core.destroy();
          core.stream.destroy();
        }
        return built.close().finally(() => core.destroy());
      },
    });
  },
};

/** With no callback, a command keeps no rows. `onResult` is told of each set's fields first, with no row. */
function stream(
  core: Core,
  start: () => EventEmitter,
  onResult: (result: unknown, fields?: Field[]) => void,
): Promise<void> {
  let fail: (error: unknown) => void;
  return new Promise<void>((resolve, reject) => {
    let fields: Field[] | undefined;
    core.once("error", (fail = reject));
    start()
      .on("fields", (next?: Field[]) => void ((fields = next) && onResult(undefined, next)))
      .on("result", (result: unknown) => onResult(result, fields))
      .on("error", reject)
      .on("end", resolve);
  }).finally(() => core.off("error", fail));
}

/** Answers as the driver does: the rows or the header, or a list of those for several statements, and then the fields. */
function ownQuery(core: Core, method: "query" | "execute", parameters: unknown[], call: MethodCall): unknown {
  const [given, values] = parameters.filter((one) => !isCallable(one));
  const options = { ...(isRecord(given) ? given : { sql: given }), ...(values !== undefined && { values }) };
  const rows = ownRows(call);
  const sets: { result: unknown; fields?: Field[] }[] = [];
  let kept: unknown[] = [];
  const answer = stream(
    core,
    () => core[method](options),
    (result, fields) => {
      if (!fields || result === undefined) sets.push({ result: result ?? (kept = []), fields });
      else if (rows.keeps(result)) kept.push(exactRow(result, fields));
    },
  ).then(() =>
    sets.length === 1
      ? [sets[0]?.result, sets[0]?.fields]
      : [sets.map((set) => set.result), sets.map((set) => set.fields)],
  );
  const callback = parameters.find(isCallable);
  return callback ? void answer.then((both) => callback(null, ...both), callback) : answer;
}

function exactRow(row: unknown, fields: Field[]): unknown {
  if (Array.isArray(row)) return row.map((value, at) => exactField(value, fields[at]));
  const fieldOf = (key: string): Field | undefined => fields.findLast(({ name }) => name === key);
  return isRecord(row)
    ? Object.fromEntries(Object.entries(row).map(([key, value]) => [key, exactField(value, fieldOf(key))]))
    : row;
}

function unwrapped(client: unknown): unknown {
  return property(client, "connection") ?? property(client, "pool") ?? client;
}

function isPool(value: unknown): value is { getConnection: Callable } {
  return isCallable(property(value, "getConnection"));
}

function isCore(value: unknown): value is Core {
  return isCallable(property(value, "query"));
}
