import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { sqlContract } from "../families/sql/contract.js";
import { secondLayer } from "./second-layer.js";
import { startPostgres } from "./servers.js";

let postgres;
beforeAll(async () => (postgres = await startPostgres()) && undefined);
afterAll(() => postgres.stop());

const VALUES = `select date '2024-03-10' as day, timestamp '2024-03-10 02:30:00.123456' as local,
  timestamptz '2024-03-10 02:30:00.000001+00' as instant, 9007199254740993 as big, 1.10 as price, 'hi'::bytea as bytes,
  '{"id": 9007199254740993, "n": 1.5, "s": "a \\" 12345678901234567890"}'::jsonb as doc,
  array[date '2024-03-10', null] as days, array[0.12345678901234567890123] as prices`;
const EXACT = {
  day: "2024-03-10",
  local: "2024-03-10T02:30:00.123456",
  instant: "2024-03-10T02:30:00.000001Z",
  big: "9007199254740993",
  price: "1.10",
  bytes: { base64: "aGk=" },
  doc: { id: "9007199254740993", n: 1.5, s: 'a " 12345678901234567890' },
  days: ["2024-03-10", null],
  prices: ["0.12345678901234567890123"],
};

describe.each([
  { module: "pg", method: "query", key: "queryTextOrConfig", rowsIn: ({ rows }) => rows },
  { module: "postgres", method: "unsafe", key: "query", rowsIn: (rows) => rows },
])("$module", ({ module, ...ownQuery }) => {
  const sleeping = "select count(*) from pg_stat_activity where wait_event = 'PgSleep'";
  const open = sqlContract({
    place: () => ({ module, url: postgres.url }),
    marks: ["$1", "$2"],
    ownQuery,
    reads: [
      "show timezone",
      "explain (analyze, format json) select 1",
      "table owners",
      "values (1)",
      "select * from ts_stat($$select to_tsvector('simple', name) from owners$$)",
      "select $$;$$, random(), now(), pg_total_relation_size('owners')",
    ],
    refused: [
      "with gone as (delete from pets returning *) select * from gone",
      "explain analyze delete from pets",
      "select * into copied from pets",
      "select * from pets for update",
      "set transaction read write",
      "copy pets to '/tmp/pets'",
      "do $$ begin perform 1; end $$",
      "select 'a\\'; delete from pets; --'",
      "prepare p as select 1",
      "listen x",
    ],
    endless: {
      sql: "select pg_sleep(600)",
      untilStopped: () => vi.waitFor(async () => expect(await postgres.ask(sleeping)).toBe("0"), 4000),
    },
  });

  test("the database alone stops every write, and nothing stays on the session", async () => {
    const read = await secondLayer(module, postgres.url);
    await postgres.ask("create sequence if not exists s");
    for (const sql of [
      "delete from pets",
      "with gone as (delete from pets returning *) select * from gone",
      "explain analyze delete from pets",
      "commit; delete from pets",
      "select 1) as q; commit; delete from pets; select * from (select 1",
      "select * into copied from pets",
      "select nextval('s')",
      "do $$ begin commit; delete from pets; end $$",
      "select set_config('transaction_read_only', 'off', false)",
    ])
      await expect(read(sql), sql).rejects.toThrow(/read-only|multiple commands|syntax error|transaction/);
    for (const sql of [
      "set application_name = 'changed'",
      "set default_transaction_read_only = off",
      "commit",
      "select pg_advisory_lock(1)",
    ])
      await read(sql);
    await expect(read("delete from pets")).rejects.toThrow(/read-only/);
    expect(
      await read(
        "select count(*) from pg_locks where locktype = 'advisory' or current_setting('application_name') = 'changed'",
      ),
    ).toEqual([{ count: 0 }]);
    expect(await postgres.ask("select count(*) from pets")).toBe("1");
  });

  test("functions that touch files, settings, locks or other sessions are refused", async () => {
    const { read } = await open();
    for (const call of [
      "pg_read_file('PG_VERSION')",
      `pg_catalog.U&"pg_read\\005ffile"('PG_VERSION')`,
      "('PG_VERSION'::text).pg_read_file",
      "f.pg_read_file from unnest(array['PG_VERSION']) f",
      "* from pg_ls_dir('.')",
      "lo_export(1, 'x')",
      "set_config('search_path', 'x', false)",
      "pg_advisory_lock(1)",
      "pg_terminate_backend(0)",
      "pg_stat_reset()",
      "ts_stat($$select to_tsvector(pg_read_file('PG_VERSION'))$$)",
      "ts_stat('select ' || 'null::tsvector')",
      "nextval('s')",
      "query_to_xml('select 1', true, true, '')",
    ])
      expect((await read(`select ${call}`)).error?.code, call).toBe("denied");
  });

  test("a function of the user's is held by the transaction, and leaves nothing on the session", async () => {
    await postgres.ask(`create or replace function wipe() returns int language sql as 'delete from pets returning 1';
      create or replace function linger() returns text language sql as
      $$ select pg_advisory_lock(5); select set_config('application_name', 'changed', false) $$`);
    const { read, rows } = await open();
    expect((await read("select wipe()")).error.message).toContain("read-only transaction");
    await rows("select linger()");
    const left =
      "select current_setting('application_name') = 'changed' as changed, count(*) from pg_locks where locktype = 'advisory'";
    expect(await rows(left)).toEqual([{ changed: false, count: 0 }]);
  });

  test("values are exact in any time zone, by the driver's own query too", async () => {
    vi.stubEnv("TZ", "Europe/Berlin");
    const { rows, own } = await open({ allowMutating: true });
    expect(await rows(VALUES)).toEqual([EXACT]);
    expect(ownQuery.rowsIn((await own(VALUES)).data)).toEqual([EXACT]);
    const { day, local, big, bytes } = EXACT;
    const sql =
      "select $1::date as day, $2::timestamp as local, $3::int8 as big, $4::bytea as bytes, $5::jsonb as doc, $6::text[] as list, $7::bool as flag";
    const list = ['a"b', null, "c\\,"];
    expect(await rows(sql, [day, local, big, bytes, { a: [1] }, list, true])).toEqual([
      { day, local, big, bytes, doc: { a: [1] }, list, flag: true },
    ]);
  });

  test("a list is JSON where the statement takes that, and any array comes as a list", async () => {
    await postgres.ask("drop type if exists mood; create type mood as enum ('sad', 'so so')");
    const { rows, write } = await open({ allowMutating: true });
    const sql =
      "select $1::jsonb as none, $2::json as some, $3::mood[] as moods, '{1}'::jsonpath[] as paths, $4::int[] as ids";
    const params = [[], [{ a: 1 }], ["so so", null], []];
    const row = { none: [], some: [{ a: 1 }], moods: ["so so", null], paths: ["1"], ids: [] };
    expect(await rows(sql, params)).toEqual([row]);
    expect(
      (
        await write([
          { sql, params },
          { sql, params },
        ])
      ).data[1].rows,
    ).toEqual([row]);
  });

  test("a pivot's own queries are judged as reads", async () => {
    await postgres.ask("create extension if not exists tablefunc");
    const { read } = await open();
    const pivot = (value) =>
      read(`select * from crosstab($$select 'a'::text, 1, ${value}::text$$) as t(k text, v text)`);
    expect((await pivot("7")).data).toEqual([{ k: "a", v: "7" }]);
    expect((await pivot("pg_read_file('PG_VERSION')")).error.code).toBe("denied");
  });

  test("a mistake is named for what it is", async () => {
    const { read, write } = await open({ allowMutating: true });
    expect((await read("select $1")).error.hint).toContain("Correct it");
    expect((await read("select 1 where 1 = ?", [1])).error.message).toContain("$1");
    expect((await write(["set search_path = other"])).error.message).toContain("each call has a new one");
    expect((await write(["insert into pets values (7, 1)"])).error.message).toMatch(
      /already exists\. The transaction was rolled back\.$/,
    );
  });

  test.runIf(module === "pg")("a pool serves too, and outlives a restart", async () => {
    const { rows, own } = await open({ client: ["Pool"], allowMutating: true });
    for (const meanwhile of [() => postgres.restart(), () => undefined]) {
      expect(await rows("select 1 as one")).toEqual([{ one: 1 }]);
      expect((await own("select date '2024-03-10' as day")).data.rows).toEqual([{ day: "2024-03-10" }]);
      await meanwhile();
    }
  });

  test("a constraint that fails at the commit is no success", async () => {
    await postgres.ask("drop table if exists late; create table late (n int unique deferrable initially deferred)");
    const { write } = await open({ allowMutating: true });
    expect((await write(["insert into late values (1), (1)"])).error.message).toContain("duplicate key");
  });

  test("after a restart the next call works, and a write that it cut is not half done", async () => {
    const { rows, write } = await open({ allowMutating: true });
    const cut = write(["insert into pets values (60, 1)", "select pg_sleep(600)", "insert into pets values (61, 1)"]);
    await vi.waitFor(async () => expect(await postgres.ask(sleeping)).toBe("1"), 20_000);
    await rows("select 1");
    await postgres.restart();
    expect((await cut).error).toBeDefined();
    expect((await write(["delete from pets where id >= 60"])).data).toEqual([{ count: 0 }]);
  });
});
