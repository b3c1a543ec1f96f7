import type { Json } from "../../catalog/schema.js";
import { CallError } from "../../contract/call-error.js";
import { property } from "../../values/members.js";
import { messageOf } from "../../values/shapes.js";
import type { Ask, Dialect, Row, Session, Statement, Table } from "./dialect.js";
import type { Pool } from "./pool.js";
import { ALL_THAT_FITS, Rows, type Window, asObjects } from "./rows.js";
import { readingOf, writingOf } from "./statements.js";

interface Query {
  sql: string;
  params?: Json[];
}

interface Done {
  count: number;
  rows?: Row[];
  /** The statement gave more rows than these. */
  truncated?: true;
}

const UNORDERED = "The statement has no ORDER BY, and each page runs it again, so pages may repeat or miss rows.";
const EVERY_ROW: Window = { skip: 0, rows: 1e9, chars: Infinity };

/** What stands where a client would, for the four `sql.*` operations. */
export class Database {
  constructor(
    private readonly dialect: Dialect,
    private readonly pool: Pool,
  ) {}

  tables({ schema }: { schema?: string }, signal: AbortSignal): Promise<Row[]> {
    return this.asking(signal, (ask) => this.dialect.tables(ask, schema));
  }

  async columns({ table }: { table: string }, signal: AbortSignal): Promise<Table> {
    const found = await this.asking(signal, (ask) => this.dialect.columns(ask, table));
    if (found) return found;
    const message = `There is no table or view named ${JSON.stringify(table)}.`;
    const hint = "sql.tables lists them. For one in another schema, write schema.table.";
    throw new CallError({ code: "not_found", origin: "sdk", message, hint });
  }

  async read(
    { sql, params = [], window }: Query & { window: Window },
    signal: AbortSignal,
  ): Promise<{ items: Row[]; more: boolean; notice?: string }> {
    const statement = await readingOf(this.dialect, sql);
    const rows = new Rows(window);
    await this.pool.use(
      { mode: "read", window, signal },
      (session, abandon) =>
        new Promise<void>((resolve, reject) => {
          rows.onEnough = (): void => (abandon(), resolve());
          session.run(statement, params, rows).then(resolve, reject);
        }),
    );
    const mayShift = statement.isQuery && !statement.isOrdered && (rows.more || window.skip > 0);
    const notice = [rows.warning, mayShift && UNORDERED].filter(Boolean).join(" ") || undefined;
    return { items: asObjects(rows), more: rows.more, notice };
  }

  async write({ statements }: { statements: Query[] }, signal: AbortSignal): Promise<Done[]> {
    const { length } = statements;
    const judged = await Promise.all(
      statements.map(async ({ sql, params = [] }, at) => ({
        statement: await writingOf(this.dialect, sql, at, length),
        params,
      })),
    );
    const window = { skip: 0, rows: Math.ceil(ALL_THAT_FITS.rows / length), chars: ALL_THAT_FITS.chars / length };
    return this.pool.use({ mode: "write", window, signal }, async (session) => {
      const done: Done[] = [];
      for (const [at, { statement, params }] of judged.entries()) {
        const rows = new Rows(window);
        await session.run(statement, params, rows).catch(async (error: unknown) => {
          throw await rolledBack(session, statement, error, `Statement ${at + 1} of ${length} failed`);
        });
        done.push({ count: rows.count, rows: rows.columns && asObjects(rows), truncated: rows.more || undefined });
        // The caller has been told that the call is over.
        signal.throwIfAborted();
      }
      await session.commit();
      return done;
    });
  }

  private asking<T>(signal: AbortSignal, work: (ask: Ask) => Promise<T>): Promise<T> {
    return this.pool.use({ mode: "read", window: EVERY_ROW, signal }, (session) =>
      work(async (text, params = []) => {
        const rows = new Rows(EVERY_ROW);
        await session.run({ text, isQuery: false }, params, rows);
        return asObjects(rows);
      }),
    );
  }
}

/** The driver's error, whose fields say what kind it is, with what became of the transaction. */
async function rolledBack(session: Session, statement: Statement, error: unknown, what: string): Promise<unknown> {
  const left = await session.rollback().catch(() => undefined);
  if (error instanceof CallError || !(error instanceof Error)) return error;
  const fate = statement.commitsItself
    ? "Such a statement commits by itself, so any part of it that had run was NOT undone."
    : (left ?? "The transaction was rolled back.");
  const said = [messageOf(error), property(error, "detail")].filter((part) => typeof part === "string").join(": ");
  return Object.assign(new Error(), error, {
    message: `${what}: ${said.replace(/\.$/, "")}. ${fate}`,
    detail: undefined,
  });
}
