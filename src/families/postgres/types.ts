// Where a value's spelling depends on a type that only the server knows. It is asked, in the call's transaction.
import { parse as parseArray } from "postgres-array";
import type { Json } from "../../catalog/schema.js";
import type { Statement } from "../sql/dialect.js";
import { invalid } from "../sql/statements.js";
import type { Column, Connection } from "./connection.js";
import { decoderOf, isKnown, paramText } from "./values.js";

const PREPARED = "sdk2mcp_types";
/** One letter for each parameter: `A` for an array, `S` for a string. */
const CATEGORIES = `select pg_catalog.string_agg(typcategory::text, '' order by place)
  from pg_catalog.pg_prepared_statements, pg_catalog.unnest(parameter_types) with ordinality p(type, place)
  join pg_catalog.pg_type t on t.oid = type where name = '${PREPARED}'; deallocate ${PREPARED}`;

const elementOf = (type: number): string => `select coalesce(nullif(e.typbasetype, 0), e.oid)
  from pg_catalog.pg_type e where e.typarray = ${type} and e.typdelim = ','`;

const endsAsArray = (value: Json | undefined): boolean => typeof value === "string" && value.endsWith("}");

/** A list is an array where the statement takes one, and else JSON. As an array, `[]` would reach a JSON column as `{}`. */
export async function boundParams(
  connection: Connection,
  { text, isPreparable }: Statement,
  params: Json[],
): Promise<(string | null)[]> {
  if (!isPreparable || !params.some(Array.isArray)) return params.map(paramText);
  await connection.query(`prepare ${PREPARED} as ${text}`, [], () => undefined);
  const categories = (await connection.script(CATEGORIES)) ?? "";
  return params.map((param, at) => {
    if (!Array.isArray(param) || categories[at] === "A") return paramText(param);
    if (categories[at] !== "S") return JSON.stringify(param);
    throw invalid(`$${at + 1}`, `it is a list, and the statement takes one text. For IN, write = ANY($${at + 1})`);
  });
}

/** Gives what turns the text of any other array, such as an enum's, into a list. */
export function arrayReader(connection: Connection): (columns: Column[], rows: Json[][]) => Promise<void> {
  const elements = new Map<number, string | undefined>();
  return async (columns, rows) => {
    for (const [at, { type }] of columns.entries()) {
      if (isKnown(type) || !rows.some((row) => endsAsArray(row[at]))) continue;
      if (!elements.has(type)) elements.set(type, await connection.script(elementOf(type)));
      const element = elements.get(type);
      if (element === undefined) continue;
      for (const row of rows) {
        const value = row[at];
        if (typeof value === "string") row[at] = parseArray(value, decoderOf(Number(element)));
      }
    }
  };
}
