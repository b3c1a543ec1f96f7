import type { Client, FieldDef, Pool, PoolClient, QueryResult } from "pg";
import { generic } from "../../auth/generic.js";
import { findExport } from "../../values/find-export.js";
import { isCallable, property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import type { Driver } from "../sql/dialect.js";
import { ownRows } from "../sql/own-rows.js";
import type { Column } from "./connection.js";
import { dialect } from "./dialect.js";
import { postgresSession } from "./session.js";
import { EXACT_READERS } from "./values.js";

type Result = QueryResult<Record<string, unknown>>;
type OnRow = (row: (string | null)[], result: { fields: FieldDef[]; rows: unknown[] }) => void;

const AS_TEXT = { getTypeParser: () => String };

export const driver: Driver = {
  dialect,

  plugin: {
    ...generic,
    name: "pg",
    methodFor(owner, name, call) {
      if (name !== "query" || !isClient(owner)) return undefined;
      return async (given, values) => {
        const rows = ownRows(call);
        const { client, release } = await checkOut(owner);
        const getTypeParser = (type: number, format?: "text" | "binary"): unknown =>
          (format !== "binary" && EXACT_READERS.get(type)) || client.getTypeParser(type, format);
        const config = {
          ...(isRecord(given) ? given : { text: given }),
          ...(values ? { values } : {}),
          types: { getTypeParser },
        };
        return stream(call.module, client, config, (row, result) => rows.keeps(row) && result.rows.push(row)).finally(
          release,
        );
      };
    },
  },

  async open({ fresh, timeoutSeconds }) {
    const built = await fresh();
    if (!isClient(built.client)) throw new Error("The client of pg has no query method.");
    const { client, release } = await checkOut(built.client);
    const columnsOf = (fields: FieldDef[]): Column[] =>
      fields.map(({ name, dataTypeID }) => ({ name, type: dataTypeID }));
    // A version from before `queryMode` is made to use the extended protocol by `rows`.
    const extended = "queryMode" in queryOf(built.module, {}) ? { queryMode: "extended" } : { rows: 2 ** 30 };
    const asText = { rowMode: "array", types: AS_TEXT };
    return postgresSession(
      {
        async script(text) {
          let first: string | undefined;
          await stream(built.module, client, { ...asText, text }, ([value]) => (first ??= value ?? undefined));
          return first;
        },
        async query(text, values, onRow) {
          let columns: Column[] | undefined;
          const config = { ...asText, ...extended, text, values };
          const result = await stream(built.module, client, config, (row, { fields }) =>
            onRow(row, (columns ??= columnsOf(fields))),
          );
          return { count: result.rowCount ?? 0, columns: columnsOf(result.fields) };
        },
        close: () => (release(), built.close()),
      },
      timeoutSeconds,
    );
  },
};

/** A query with a listener for its rows, and no callback, keeps none of them. */
function stream(module: unknown, client: Client | PoolClient, config: object, onRow: OnRow): Promise<Result> {
  return new Promise((resolve, reject) => {
    client.query(queryOf(module, config)).on("row", onRow).on("end", resolve).on("error", reject);
  });
}

interface Query {
  submit(): void;
  on(event: "row", listener: OnRow): this;
  on(event: "end" | "error", listener: (outcome: Result) => void): this;
}

function queryOf(module: unknown, config: object): Query {
  const type = findExport(module, ["Query"])?.value;
  const query: unknown = type && Reflect.construct(type, [config]);
  if (!isQuery(query)) throw new Error("pg exports no Query.");
  return query;
}

async function checkOut(owner: Client | Pool): Promise<{ client: Client | PoolClient; release: () => void }> {
  if (!("idleCount" in owner)) return { client: owner, release: () => undefined };
  const client = await owner.connect();
  // A pool does not listen to a connection that it has lent, and an unheard error would end the process.
  if (client.listenerCount("error") === 0) client.on("error", () => undefined);
  return { client, release: () => client.release() };
}

function isQuery(value: unknown): value is Query {
  return isCallable(property(value, "submit"));
}

function isClient(value: unknown): value is Client | Pool {
  return isCallable(property(value, "query"));
}
