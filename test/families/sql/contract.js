// What `sql.*` promises on every driver. `place` gives the SDK's settings and its URL, once the tests run.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { createServer } from "../../../dist/index.js";
import { serve } from "../../executor/shop.js";
import { scratch } from "../../support/scratch.js";

const DIGITS =
  "(select 0 n union all select 1 union all select 2 union all select 3 union all select 4 union all select 5 union all select 6 union all select 7 union all select 8 union all select 9)";
export const THOUSAND = `(select a.n * 100 + b.n * 10 + c.n as n from ${DIGITS} a, ${DIGITS} b, ${DIGITS} c)`;
export const MILLION = `select x.n * 1000 + y.n as n from ${THOUSAND} x, ${THOUSAND} y`;

const SCHEMA = [
  "drop view if exists names",
  "drop table if exists pets",
  "drop table if exists owners",
  "create table owners (id integer primary key, name varchar(40) not null, password varchar(40))",
  "create table pets (id integer primary key, owner_id integer, foreign key (owner_id) references owners (id))",
  "create unique index by_name on owners (name, id)",
  "create view names as select name from owners",
  "insert into owners values (1, 'Ada', 'hunter2-hunter2'), (2, 'Bo', null), (3, 'Cy', null)",
  "insert into pets values (7, 1)",
];

export function sqlContract({ place, marks, reads, refused, ownQuery, endless }) {
  const settings = (sdk, config) => {
    const { url, ...own } = place();
    vi.stubEnv("DB_URL", url);
    return { sdks: [{ name: "db", maxRetries: 0, ...own, ...sdk }], ...config };
  };
  async function open(sdk, config) {
    const server = await serve(settings(sdk, config));
    const read = (sql, params, options) => server.call("db.sql.read", { sql, params }, options);
    const write = (statements, options) =>
      server.call("db.sql.write", { statements: statements.map((one) => (one.sql ? one : { sql: one })) }, options);
    const rows = async (...given) => {
      const { data, error } = await read(...given);
      expect(error, given[0]).toBeUndefined();
      return data;
    };
    const own = (sql, options) => server.call(`db.${ownQuery.method}`, { [ownQuery.key]: sql }, options);
    return { server, read, write, rows, own };
  }
  const [first, second] = marks;

  beforeAll(async () => {
    const server = await createServer(settings({ allowMutating: true }));
    for (const sql of SCHEMA)
      expect((await server.call("db.sql.write", { statements: [{ sql }] })).error).toBeUndefined();
    await server.close();
  });

  test("a read-only server reads, with bound parameters, even where inferred reads are off", async () => {
    const { rows, write } = await open({ allowInferredReads: false });
    expect(
      await rows(`select id, name from owners where id = ${first} or name = ${second}`, [2, "' or 1=1 --"]),
    ).toEqual([{ id: 2, name: "Bo" }]);
    expect(await rows("select count(*) as n from owners")).toEqual([{ n: 3 }]);
    expect((await write(["delete from pets"])).error.code).toBe("denied");
  });

  test("ordinary reads pass", async () => {
    const { rows } = await open();
    const common = [
      "select name from owners order by id;",
      "/* first */ select 'drop table owners; --' as text; -- last",
      "select 'é' as one -- no semicolon",
      "with recursive c(n) as (select 1 union all select n + 1 from c where n < 3) select * from c",
      "select rank() over w as place, replace(name, 'A', 'B') as name from owners window w as (order by id)",
      "select id from owners union select id from pets order by 1 limit 2",
      "explain select * from owners",
    ];
    for (const sql of [...common, ...reads]) expect((await rows(sql)).length, sql).toBeGreaterThan(0);
  });

  test("the statement's kind alone stops every write, before any connection", async () => {
    const { read } = await open({}, { dryRun: true });
    const common = [
      "delete from pets",
      "select 1; delete from pets",
      "commit; delete from pets",
      "drop table pets",
      "create table t (n int)",
      "begin",
    ];
    for (const sql of [...common, ...refused]) expect((await read(sql)).error?.code, sql).toBe("denied");
    for (const sql of [" ", "select 1\0; delete from pets"])
      expect((await read(sql)).error.code).toBe("invalid_arguments");
    expect((await read("select 1")).dryRun).toBe(true);
  });

  test("tables and columns describe the schema, and a table's name stays a name", async () => {
    const { server } = await open();
    const { data: tables } = await server.call("db.sql.tables", {});
    expect(tables).toEqual(
      expect.arrayContaining(
        [
          ["owners", "table"],
          ["names", "view"],
        ].map(([name, type]) => expect.objectContaining({ name, type })),
      ),
    );
    expect((await server.call("db.sql.tables", { schema: "nowhere" })).data).toEqual([]);
    const describe = (table) => server.call("db.sql.columns", { table });
    expect((await describe("owners")).data).toMatchObject({
      columns: [
        { name: "id", nullable: false },
        { name: "name", type: expect.stringMatching(/var.*\(40\)/), nullable: false },
        { name: "password", nullable: true, default: null },
      ],
      primaryKey: ["id"],
      indexes: expect.arrayContaining([{ name: "by_name", columns: ["name", "id"], unique: true }]),
    });
    expect((await describe(`${tables[0].schema}.pets`)).data.foreignKeys).toEqual([
      { columns: ["owner_id"], table: "owners", references: ["id"] },
    ]);
    expect((await describe(`pets'"); drop table pets; --`)).error.code).toBe("not_found");
  });

  test("a list is not taken for the values of an IN, which NOT IN would let every row through", async () => {
    const { read, write, rows } = await open({ allowMutating: true });
    const where = `where id > ${first} and name not in (${second})`;
    const params = [0, ["Ada", "Bo"]];
    expect((await read(`select id from owners ${where}`, params)).error.code).toBe("invalid_arguments");
    expect((await write([{ sql: `update owners set name = '' ${where}`, params }])).error.message).toMatch(/IN\b/);
    expect(await rows(`select id from owners ${where} order by id`, [1, "Bo"])).toEqual([{ id: 3 }]);
  });

  test("a cursor gives each row once, and a query with no order says what that risks", async () => {
    const { read } = await open();
    const sql = `select n from ${THOUSAND} t where n < 7 order by n desc`;
    const seen = [];
    for (let page = {}, pages = 0; pages === 0 || page.nextCursor; pages++) {
      const result = await read(sql, [], { limit: 3, cursor: page.nextCursor });
      expect(result.notice).toBeUndefined();
      seen.push(result.data.map(({ n }) => n));
      page = result.page;
    }
    expect(seen).toEqual([[6, 5, 4], [3, 2, 1], [0]]);
    for (const endless of [MILLION, `${MILLION} limit 900000`]) {
      const { data, notice } = await read(endless, [], { limit: 3 });
      expect([data.length, notice]).toEqual([3, expect.stringContaining("no ORDER BY")]);
    }
  });

  test("a page that is cut to the size limit goes on where it stopped", async () => {
    const { read } = await open({}, { maxResponseChars: 2000 });
    const sql = `select n from ${THOUSAND} t order by n`;
    const { data, page } = await read(sql, [], { limit: 1000 });
    expect(data.length).toBeLessThan(1000);
    expect((await read(sql, [], { cursor: page.nextCursor })).data[0]).toEqual({ n: data.length });
  });

  test("a program gets every row, or an error", async () => {
    const { server } = await open({}, { maxPaginationItems: 1500 });
    const count = (sql) => server.run(`return (await db.sql.read(${JSON.stringify({ sql })})).length`);
    expect(await count(`select n from ${THOUSAND} t`)).toMatchObject({ data: 1000 });
    expect((await count(MILLION)).error.message).toMatch(/more than/);
  });

  test("columns of one name are both kept, and a secret's column is redacted", async () => {
    const { rows } = await open();
    expect(await rows("select o.id, p.id, password, password from owners o join pets p on owner_id = o.id")).toEqual([
      { id: 1, id_2: 7, password: "***REDACTED***", password_2: "***REDACTED***" },
    ]);
  });

  test("a write is one transaction, with a dry run, a confirmation and an audit line", async () => {
    const auditLog = join(scratch(), "audit.log");
    const { write, rows } = await open({ allowMutating: ["db.sql.write"] }, { auditLog });
    const add = (id) => ({ sql: `insert into pets values (${first}, ${second})`, params: [id, 2] });
    const ids = async () => (await rows("select id from pets where owner_id = 2 order by id")).map(({ id }) => id);

    expect((await write([add(10)], { dryRun: true })).dryRun).toBe(true);
    expect((await write([add(10), add(10)])).error.message).toMatch(/^Statement 2 of 2 failed: .* rolled back/);
    for (const sql of ["commit", "delete from pets; commit"])
      expect((await write([add(10), sql])).error.code).toBe("invalid_arguments");
    expect((await write([{ ...add(10), params: [10] }])).error).toBeDefined();
    expect((await write([add(2 ** 60)])).error.message).toContain("too large to be exact");
    const asking = await open({ allowMutating: true, confirm: "destructive" });
    expect((await asking.write([add(10)], { confirm: () => false })).error.code).toBe("denied");
    expect(await ids()).toEqual([]);

    const done = await write([add(10), add(11), "select count(*) as n from pets where id > 9"]);
    expect(done).toEqual({ data: [{ count: 1 }, { count: 1 }, { count: 1, rows: [{ n: 2 }] }] });
    expect(await ids()).toEqual([10, 11]);
    expect((await write(["delete from pets where id > 9"])).data).toEqual([{ count: 2 }]);
    expect(readFileSync(auditLog, "utf8")).toMatch(/"db\.sql\.write".*"ok"/);
  });

  test("a timeout ends the query, a write that times out is undone, and the next call works", async () => {
    const { read, write, rows, server } = await open({ allowMutating: true, timeoutSeconds: 2 });
    await rows("select 1");
    const results = await Promise.all([read(endless.sql), write(["insert into pets values (99, 1)", endless.sql])]);
    expect(results.map(({ error }) => error.code)).toEqual(["timeout", "outcome_unknown"]);
    await endless.untilStopped?.();
    expect(await rows("select id from pets where id = 99")).toEqual([]);
    expect(server.warnings).toEqual([]);
  });

  test("search puts sql.* first, and denying the driver's own query denies them", async () => {
    const { server } = await open({ allowMutating: true });
    const best = async (query) => (await server.search(query)).data[0].id;
    expect(
      await Promise.all(["run a sql query", "list tables", "columns of a table", "insert a row"].map(best)),
    ).toEqual(["read", "tables", "columns", "write"].map((name) => `db.sql.${name}`));
    expect(await best("query")).toBe("db.sql.read");
    const { read } = await open({ denyPatterns: [`*.${ownQuery?.method ?? "prepare"}`] });
    expect((await read("select 1")).error.message).toContain("deny pattern");
  });

  test.runIf(ownQuery)("the driver's own query keeps only the rows that are asked for, and says so", async () => {
    const { own } = await open({ allowMutating: true });
    const { data, truncated } = await own(MILLION, { limit: 3 });
    expect(ownQuery.rowsIn(data)).toHaveLength(3);
    expect(truncated.hint).toContain("first 3 rows");
    const secret = JSON.stringify(await own("select name, password from owners"));
    expect(secret).toContain("Ada");
    expect(secret).not.toContain("hunter2");
  });

  return open;
}
