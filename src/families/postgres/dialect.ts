import type { Dialect } from "../sql/dialect.js";
import { reading, writing } from "./statements.js";

const RELATIONS = "pg_class c join pg_namespace n on n.oid = c.relnamespace";
const IS_TABLE = "c.relkind in ('r', 'p', 'v', 'm', 'f')";

const TABLES = `select n.nspname as schema, c.relname as name,
    case c.relkind when 'v' then 'view' when 'm' then 'materialized view' when 'f' then 'foreign table' else 'table' end as type,
    obj_description(c.oid, 'pg_class') as comment,
    case when c.reltuples >= 0 and c.relkind <> 'v' then c.reltuples::bigint end as "estimatedRows"
  from ${RELATIONS}
  where ${IS_TABLE} and not c.relispartition
    and coalesce(n.nspname = $1, n.nspname !~ '^pg_' and n.nspname <> 'information_schema')
  order by 1, 2`;

/** The name is compared, never spliced in. One that is spelled exactly wins, and then one on the search path. */
const FIND = `select c.oid from ${RELATIONS},
    lateral (select array[c.relname::text, n.nspname || '.' || c.relname,
      quote_ident(c.relname), quote_ident(n.nspname) || '.' || quote_ident(c.relname)] as names) spelled
  where ${IS_TABLE} and ($1 = any(names) or lower($1) = any(names))
  order by $1 = any(names) desc, pg_table_is_visible(c.oid) desc, n.nspname limit 1`;

const COLUMNS = `select attname as name, format_type(atttypid, atttypmod) as type, not attnotnull as nullable,
    case when attidentity <> '' then 'generated as identity' else pg_get_expr(adbin, adrelid) end as default,
    col_description(attrelid, attnum) as comment
  from pg_attribute left join pg_attrdef on (adrelid, adnum) = (attrelid, attnum)
  where attrelid = $1 and attnum > 0 and not attisdropped order by attnum`;

const namesOf = (numbers: string, table: string): string =>
  `array(select attname from unnest(${numbers}) with ordinality k(number, place)
    join pg_attribute on (attrelid, attnum) = (${table}, number) order by place)`;

const KEYS = `select contype = 'p' as "isPrimary", ${namesOf("conkey", "conrelid")} as columns,
    confrelid::regclass::text as table, ${namesOf("confkey", "confrelid")} as references
  from pg_constraint where conrelid = $1 and contype in ('p', 'f') order by conname`;

const INDEXES = `select relname as name,
    array(select coalesce(attname::text, pg_get_indexdef(indexrelid, place, true)) from generate_series(1, indnkeyatts) place
      left join pg_attribute on (attrelid, attnum) = (indrelid, indkey[place - 1]) order by place) as columns,
    indisunique as unique
  from pg_index join pg_class on oid = indexrelid where indrelid = $1 order by 1`;

export const dialect: Dialect = {
  reading,
  writing,
  tables: (ask, schema) => ask(TABLES, [schema ?? null]),

  async columns(ask, table) {
    const [found] = await ask(FIND, [table]);
    if (!found) return undefined;
    const id = [found.oid ?? null];
    const keys = await ask(KEYS, id);
    return {
      columns: await ask(COLUMNS, id),
      primaryKey: keys.find(({ isPrimary }) => isPrimary)?.columns ?? [],
      foreignKeys: keys.flatMap(({ isPrimary, ...key }) => (isPrimary ? [] : [key])),
      indexes: await ask(INDEXES, id),
    };
  },
};
