// The second layer: a read-only session and transaction, a prepared statement, and a reset of the connection.
import type { Json } from "../../catalog/schema.js";
import type { Session } from "../sql/dialect.js";
import { ALL_THAT_FITS, Rows } from "../sql/rows.js";
import { notARead } from "../sql/statements.js";

/** What a driver gives. */
export interface Connection {
  /** Runs one of our own statements. */
  query(sql: string, rows?: Rows): Promise<void>;
  /** Has the server parse one statement, and says how many columns and parameters it has. */
  prepare(sql: string): Promise<{ columns: number; parameters: number }>;
  execute(sql: string, params: Json[], rows: Rows): Promise<void>;
  /** Rolls back, and drops variables, locks, temporary tables and prepared statements. */
  reset(): Promise<void>;
  close(): Promise<void>;
}

const PARTLY_ROLLED_BACK = 1196;

export async function mysqlSession(connection: Connection): Promise<Session> {
  const ask = async (sql: string): Promise<Json[][]> => {
    const rows = new Rows(ALL_THAT_FITS);
    await connection.query(sql, rows);
    return rows.kept;
  };
  const [[id, charset, collation, database] = []] = await ask(
    "select connection_id(), @@character_set_client, @@collation_connection, database()",
  );
  // MySQL forgets these at a reset.
  const names = `names ${JSON.stringify(charset)} collate ${JSON.stringify(collation)}`.replaceAll('"', "'");

  return {
    async begin(mode, { skip, rows }) {
      if (mode === "write") return connection.query(`set ${names}`).then(() => connection.query("start transaction"));
      // A read-only transaction alone lets CREATE and TRUNCATE through, because they commit it first.
      await connection.query("set session transaction read only");
      await connection.query(`set ${names}, sql_select_limit = ${skip + rows + 1}`);
      await connection.query("start transaction read only");
    },

    async run({ text, isQuery }, params, rows) {
      const { columns, parameters } = await connection.prepare(text);
      if (isQuery && columns === 0) throw notARead("the server says that it gives no rows");
      if (parameters !== params.length)
        throw new Error(`It has ${parameters} parameters, and params has ${params.length}.`);
      await connection.execute(text, params, rows);
      if (!isQuery) return;
      // It cuts a GROUP_CONCAT short, or makes a bad date null, with no more than a warning.
      const warning = (await ask("show warnings limit 5")).find(([level]) => level !== "Note")?.[2];
      if (typeof warning === "string") rows.warning = `The database warned: ${warning}.`;
    },

    commit: () => connection.query("commit"),

    async rollback() {
      await connection.query("rollback");
      const isPartial = (await ask("show warnings")).some(([, code]) => code === PARTLY_ROLLED_BACK);
      return isPartial ? "Changes to tables that have no transactions, such as MyISAM's, were NOT undone." : undefined;
    },

    async reset(mode) {
      await connection.reset();
      // A reset keeps the chosen database, which `EXECUTE IMMEDIATE` can change.
      if (mode === "write" && (await ask("select database()"))[0]?.[0] !== database)
        throw new Error("The session is in another database.");
    },

    stopper: () => `kill query ${Number(id)}`,
    close: () => connection.close(),
  };
}
