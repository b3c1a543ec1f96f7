import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { begin, end, run } from "../../../src/families/sqlite/local.ts";
import { ALL_THAT_FITS, Rows } from "../../../src/families/sql/rows.ts";
import { scratch } from "../../support/scratch.js";
import { sqlContract } from "./contract.js";

/** Statements that only the database stands in the way of, once the first layer is gone. */
const escapesTo = (file) => [
  "delete from pets",
  "delete from pets returning id",
  "with c as (select 1) delete from pets",
  "pragma query_only = off",
  "pragma user_version = 5",
  "pragma journal_mode = wal",
  `vacuum into '${file}'`,
  `attach '${file}' as other`,
];

export function sqliteContract(sdk, openToRead, ownQuery) {
  let file;
  const open = sqlContract({
    place: () => ({ ...sdk, url: `file:${(file ??= join(scratch(), "my shop.db"))}` }),
    marks: ["?", "?"],
    ownQuery,
    reads: [
      "pragma table_info(owners)",
      "pragma user_version",
      "values (1)",
      "explain query plan select * from [owners]",
      "select 1 /* open",
      "select 'a\\' as `update`",
    ],
    refused: [
      ...escapesTo("x.db"),
      "explain pragma query_only = off",
      "select load_extension('x')",
      "select 'a\\'; delete from pets; --'",
      "select $a(') ; delete from pets; --'",
      "replace into pets values (1, 1)",
    ],
    endless: { sql: "with recursive c(n) as (select 1 union all select n + 1 from c) select count(*) from c" },
  });

  test("the database alone stops every write", () => {
    const [before, other] = [readFileSync(file), join(scratch(), "other.db")];
    // A handle that could write shows that the transaction holds too, as it must for a database in memory.
    for (const handle of [openToRead(file, true), openToRead(file, false)]) {
      for (const text of escapesTo(other)) {
        begin(handle, "read");
        const attempt = () => run(handle, "read", { text, isQuery: false }, [], new Rows(ALL_THAT_FITS));
        expect(attempt, text).toThrow();
        end(handle);
      }
      handle.close();
    }
    expect([readFileSync(file).equals(before), existsSync(other)]).toEqual([true, false]);
  });

  test("values are exact, both ways", async () => {
    const { rows } = await open();
    expect(await rows("select 9007199254740993 as big, x'6869' as bytes, 0.1 as real, '2024-03-10' as day")).toEqual([
      { big: "9007199254740993", bytes: { base64: "aGk=" }, real: 0.1, day: "2024-03-10" },
    ]);
    expect(
      await rows("select cast(?2 as text) as a, hex(?1) as b, ?3 as c", [{ base64: "3q2+7w==" }, 7, true]),
    ).toEqual([{ a: "7", b: "DEADBEEF", c: 1 }]);
    expect(await rows("select ? as one, x'deadbeefdeadbeef' as password", [null])).toEqual([
      { one: null, password: { base64: "***REDACTED***" } },
    ]);
  });

  test("a trigger is one statement, and RETURNING gives rows", async () => {
    const { write } = await open({ allowMutating: true });
    const trigger = "create trigger t after insert on pets begin select case when 1 then 2 end; select 3; end;";
    expect(
      (await write([trigger, "update pets set id = 7 where id = 7 returning id", "drop trigger t"])).data[1],
    ).toEqual({ count: 1, rows: [{ id: 7 }] });
    expect((await write([`${trigger} delete from pets`])).error.message).toContain("more than one statement");
  });

  test("a statement that changes no rows counts none, and a key that fails at the commit is no success", async () => {
    const { write } = await open({ allowMutating: true });
    const late = "create table late (owner_id references owners deferrable initially deferred)";
    expect((await write(["update pets set id = id", late])).data).toEqual([{ count: 1 }, { count: 0 }]);
    expect((await write(["insert into late values (404)"])).error.message).toContain("FOREIGN KEY");
  });

  test("a read-only server names a file that is missing, and does not make it", async () => {
    const url = join(scratch(), "typo.db");
    expect((await (await open({ options: { url } })).read("select 1")).error.message).toContain(
      `no database at ${url}`,
    );
    expect(existsSync(url)).toBe(false);
  });

  test("a database in memory is one database, for calls at the same time too", async () => {
    const { write, rows } = await open({ options: { url: ":memory:" }, allowMutating: true });
    await write(["create table t (n)"]);
    const results = await Promise.all([
      write(["insert into t values (1)"]),
      rows("select 1"),
      write(["insert into t values (2)"]),
    ]);
    expect(results).toEqual([{ data: [{ count: 1 }] }, [{ 1: 1 }], { data: [{ count: 1 }] }]);
    expect(await rows("select sum(n) as n from t")).toEqual([{ n: 3 }]);
  });

  return { open, file: () => file };
}
