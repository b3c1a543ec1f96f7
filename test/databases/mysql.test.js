import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { sqlContract } from "../families/sql/contract.js";
import { ENDLESS, LONG_CONCAT, RUNNING } from "./mysql-queries.js";
import { secondLayer } from "./second-layer.js";
import { IS_MARIADB, startMysql } from "./servers.js";

let mysql;
beforeAll(async () => {
  mysql = await startMysql();
  await mysql.ask(`create table exact (day date, local datetime(6), big bigint, price decimal(5, 2), bytes blob, doc json, f float);
    insert into exact values ('2024-03-10', '2024-03-10 02:30:00.123456', 9007199254740993, 1.1, 'hi', '{"id": 9007199254740993}', 0.1);
    create table plain (n int primary key) engine = MyISAM`);
});
afterAll(() => mysql.stop());

const EXACT = {
  day: "2024-03-10",
  local: "2024-03-10T02:30:00.123456",
  big: "9007199254740993",
  price: "1.10",
  bytes: { base64: "aGk=" },
  doc: { id: "9007199254740993" },
  f: 0.1,
};

describe.each(["mysql2/promise", "mysql2"])("%s", (module) => {
  const ownQuery = { method: "query", key: "sql", rowsIn: (data) => (module === "mysql2" ? data : data[0]) };
  const open = sqlContract({
    place: () => ({ module, url: mysql.url }),
    marks: ["?", "?"],
    ownQuery,
    reads: [
      "show tables",
      "show full columns from owners",
      "show create table pets",
      "describe owners",
      "explain format=json select 1",
      ...(IS_MARIADB ? ["analyze select 1"] : ["explain analyze select 1", "table owners", "values row(1, 2)"]),
      "(select 1) union (select 2)",
      "select 'it\\'s; fine' # ; drop table pets",
      "select 'it\\'s time to update' as a",
      `select "say \\"delete\\"" as a`,
      "select t.update, @delete from (select 1 as `update`) t",
      "select insert('abc', 1, 1, 'x') as `update`",
    ],
    refused: [
      "truncate pets",
      "set session transaction read write",
      "set statement tx_read_only = 0 for delete from pets",
      "select 1 into outfile '/tmp/x'",
      "select 1e0into @a",
      "select 1.into @a",
      "with c as (select 1.)update pets set id = 1",
      "select 1 /*! into outfile '/tmp/x' */",
      "select 1 /*M!100000 into outfile '/tmp/x' */",
      "select 1--1; drop table pets",
      "select 'a\\' into outfile \"/tmp/x\" -- '",
      "select `load_file` /**/ ('x')",
      "select get_lock('a', 1)",
      "select next value for s",
      "select * from pets for update",
      "analyze delete from pets",
      "explain analyze delete p from pets p, owners",
      "analyze table pets",
      "call p()",
      "kill 1",
    ],
    endless: {
      sql: ENDLESS,
      untilStopped: () => vi.waitFor(async () => expect(await mysql.ask(RUNNING)).toBe("0"), 10_000),
    },
  });

  test.runIf(module === "mysql2")(
    "the database alone stops every write, and nothing stays on the session",
    async () => {
      const read = await secondLayer(module, `${mysql.url}?multipleStatements=true`);
      if (IS_MARIADB) await mysql.ask("create sequence s");
      await read("set session transaction read write");
      await read("select get_lock('left', 1)");
      for (const sql of [
        "delete from pets",
        "truncate pets",
        "create table made (n int)",
        ...(IS_MARIADB ? ["select nextval(s)"] : []),
        "commit; delete from pets",
      ])
        await expect(read(sql), sql).rejects.toThrow(/READ ONLY|syntax/);
      // Had the first layer taken these for queries, the server's parser would still see that they give no rows.
      const mariadbOnly = [
        "set statement tx_read_only = 0 for drop table pets",
        "begin not atomic commit; set session transaction read write; drop table pets; end",
      ];
      for (const sql of ["select 1 /*! into outfile 'x' */", ...(IS_MARIADB ? mariadbOnly : [])])
        await expect(read(sql, true), sql).rejects.toThrow(/gives no rows/);
      expect(await mysql.ask("select count(*), is_free_lock('left') from pets")).toBe("1\t1");
    },
  );

  test("values are exact in any time zone, by the driver's own methods too", async () => {
    vi.stubEnv("TZ", "Europe/Berlin");
    const { rows, server } = await open({ allowMutating: true });
    const { day, local, big, bytes } = EXACT;
    const sql = "select * from exact where day = ? and local = ? and big = ? and bytes = ? limit ?";
    expect(await rows(sql, [day, local, big, bytes, 1])).toEqual([EXACT]);
    const own = "select * from exact where 7 = ?";
    const calls = { query: { sql: own, values: [7] }, execute: { sql: own, values: [7] } };
    if (module !== "mysql2") calls["prepare.execute"] = { options: own, parameters: [7] };
    for (const [method, args] of Object.entries(calls)) {
      const { data, error } = await server.call(`db.${method}`, args);
      expect(error, method).toBeUndefined();
      expect(ownQuery.rowsIn(data), method).toEqual([EXACT]);
    }
  });

  test("a write says what the server cannot undo", async () => {
    const { write } = await open({ allowMutating: true });
    expect((await write(["delete from pets", "drop table plain"])).error.message).toContain("a call of its own");
    const twice = ["delete from plain", "insert into plain values (1)", "insert into plain values (1)"];
    expect((await write(twice)).error.message).toContain("NOT undone");
  });

  test("a statement that commits by itself is never said to be rolled back", async () => {
    const { write } = await open({ allowMutating: true });
    await mysql.ask("create table if not exists gone (n int)");
    expect((await write(["drop table gone, missing"])).error.message).toContain("NOT undone");
    // MySQL drops all of the tables or none.
    expect(await mysql.ask("show tables like 'gone'")).toBe(IS_MARIADB ? "" : "gone");
  });

  test("a setting serves the statements of its own call, and no later one", async () => {
    const { write, rows } = await open({ allowMutating: true });
    const unchecked = "set foreign_key_checks = 0";
    for (const sql of ["use mysql", unchecked])
      expect((await write([sql])).error.message).toContain("each call has a new one");
    const orphan = ["insert into pets values (70, 404)", "delete from pets where id = 70"];
    expect((await write([unchecked, ...orphan])).data).toEqual([{ count: 0 }, { count: 1 }, { count: 1 }]);
    expect((await write(orphan)).error.message).toContain("foreign key");
    await write(["execute immediate 'use mysql'"]);
    expect(await rows("select database() as name")).toEqual([{ name: "app" }]);
  });

  test("a value that the server cut short comes with its warning", async () => {
    const { read } = await open();
    expect((await read(LONG_CONCAT)).notice).toMatch(/cut by group_concat/i);
    expect((await read("select 1")).notice).toBeUndefined();
  });

  test("a read leaves nothing on its session, and the next call works after a restart", async () => {
    const { rows } = await open();
    await rows("select @left := 1");
    expect(await rows("select @left as kept, 'é😀' as text")).toEqual([{ kept: null, text: "é😀" }]);
    await mysql.restart();
    expect(await rows("select 1 as one")).toEqual([{ one: 1 }]);
  });
});
