import type { Ask, Dialect, Row } from "../sql/dialect.js";
import { grouped } from "../sql/grouped.js";
import { reading, writing } from "./statements.js";

const TABLES = String.raw`select schema, name, iif(type = 'view', 'view', 'table') as type, null as comment,
    type = 'table' and not wr as hasRowid
  from pragma_table_list where name not like 'sqlite\_%' escape '\' and type <> 'shadow' and schema = coalesce(?, schema)
  order by 1, 2`;
const COLUMNS = `select name, type, "notnull", dflt_value, pk from pragma_table_xinfo(?) where hidden <> 1 order by cid`;
/** A key that names no columns refers to the other table's primary key. */
const FOREIGN_KEYS = `select id as name, "from" as columns, "table",
    coalesce("to", (select name from pragma_table_info(k."table") where pk = k.seq + 1)) as "references"
  from pragma_foreign_key_list(?) k order by id, seq`;
const INDEXES = `select list.name, info.name as columns, list."unique"
  from pragma_index_list(?) list, pragma_index_info(list.name) info order by list.name, seqno`;
/** A larger table is not counted, but taken to have a row for each of its ids. */
const MOST_COUNTED = 10_000;

export const dialect: Dialect = {
  reading,
  writing,

  async tables(ask, schema) {
    const tables: Row[] = [];
    for (const { hasRowid, ...table } of await ask(TABLES, [schema ?? null]))
      tables.push({ ...table, estimatedRows: hasRowid ? await estimate(ask, table) : null });
    return tables;
  },

  async columns(ask, table) {
    for (const name of new Set([table, table.replace(/^main\./i, "").replace(/^"(.*)"$/, "$1")])) {
      const columns = await ask(COLUMNS, [name]);
      if (columns.length === 0) continue;
      const key = columns.filter(({ pk }) => pk).sort((a, b) => Number(a.pk) - Number(b.pk));
      const isRowid = (column: Row): boolean => key.length === 1 && key[0] === column && column.type === "INTEGER";
      return {
        columns: columns.map((column) => ({
          name: column.name ?? null,
          type: column.type ?? null,
          nullable: !column.notnull && !isRowid(column),
          default: column.dflt_value ?? null,
          comment: null,
        })),
        primaryKey: key.map((column) => column.name ?? null),
        foreignKeys: grouped(await ask(FOREIGN_KEYS, [name]), "columns", "references").map(
          ({ name: _, ...one }) => one,
        ),
        indexes: grouped(await ask(INDEXES, [name]), "columns").map((one) => ({ ...one, unique: !!one.unique })),
      };
    }
    return undefined;
  },
};

async function estimate(ask: Ask, { schema, name }: Row): Promise<number> {
  const table = [schema, name]
    .map((part) => `"${typeof part === "string" ? part.replaceAll('"', '""') : ""}"`)
    .join(".");
  const [{ counted, span } = {}] =
    await ask(`select (select count(*) from (select 1 from ${table} limit ${MOST_COUNTED})) as counted,
    (select max(_rowid_) from ${table}) - (select min(_rowid_) from ${table}) + 1 as span`);
  return Number(counted === MOST_COUNTED ? span : counted);
}
