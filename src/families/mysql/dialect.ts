import type { Json } from "../../catalog/schema.js";
import type { Dialect, Row } from "../sql/dialect.js";
import { grouped } from "../sql/grouped.js";
import { reading, writing } from "./statements.js";

const TABLES = `select table_schema as \`schema\`, table_name as name, if(table_type like '%VIEW', 'view', 'table') as type,
    if(table_type like '%VIEW', null, nullif(table_comment, '')) as comment, table_rows as estimatedRows
  from information_schema.tables
  where coalesce(table_schema = coalesce(?, database()),
    table_schema not in ('mysql', 'sys', 'information_schema', 'performance_schema'))
  order by 1, 2`;

const OF_TABLE = "table_schema = coalesce(?, database()) and table_name = ?";
const COLUMNS = `select column_name as name, column_type as type, is_nullable as nullable,
    if(extra like '%auto_increment%', 'auto_increment', nullif(column_default, 'NULL')) as \`default\`,
    nullif(column_comment, '') as comment
  from information_schema.columns where ${OF_TABLE} order by ordinal_position`;
const FOREIGN_KEYS = `select constraint_name as name, column_name as \`columns\`,
    concat(if(referenced_table_schema = database(), '', concat(referenced_table_schema, '.')), referenced_table_name) as \`table\`,
    referenced_column_name as \`references\`
  from information_schema.key_column_usage where ${OF_TABLE} and referenced_table_name is not null
  order by constraint_name, ordinal_position`;
const INDEXES = `select index_name as name, column_name as \`columns\`, non_unique as \`unique\`
  from information_schema.statistics where ${OF_TABLE} order by index_name, seq_in_index`;

export const dialect: Dialect = {
  reading,
  writing,
  tables: (ask, schema) => ask(TABLES, [schema ?? null]),

  async columns(ask, table) {
    const [schema = "", ...rest] = table.replaceAll("`", "").split(".");
    const places: Json[][] = [[null, table], rest.length > 0 ? [schema, rest.join(".")] : [null, schema]];
    for (const place of places) {
      const columns = await ask(COLUMNS, place);
      if (columns.length === 0) continue;
      const indexes = grouped(await ask(INDEXES, place), "columns").map((one): Row => ({
        ...one,
        unique: !one.unique,
      }));
      return {
        columns: columns.map((column) => ({ ...column, nullable: column.nullable === "YES" })),
        primaryKey: indexes.find(({ name }) => name === "PRIMARY")?.columns ?? [],
        foreignKeys: grouped(await ask(FOREIGN_KEYS, place), "columns", "references").map(({ name: _, ...key }) => key),
        indexes,
      };
    }
    return undefined;
  },
};
