import Database from "libsql";
import { expect, test } from "vitest";
import { runCli } from "../../support/cli.js";
import { sqliteContract } from "./sqlite-contract.js";

const { open, file } = sqliteContract(
  { module: "@libsql/client" },
  (path, readonly) => new Database(readonly ? `file:${path}?mode=ro` : path),
  { method: "execute", key: "stmt", rowsIn: ({ rows }) => rows },
);

test("a transaction that nothing would commit is not offered", async () => {
  const { server, own } = await open({ allowMutating: true });
  const insert = "insert into pets values (50, 1)";
  expect((await server.call("db.transaction.execute", { stmt: insert })).error.code).toBe("unknown_operation");
  expect((await own("begin")).error.message).toContain("sql.write");
  expect((await server.call("db.executeMultiple", { sql: `begin; ${insert}` })).error.message).toContain("sql.write");
  expect((await server.call("db.executeMultiple", { sql: `begin; ${insert}; rollback` })).error).toBeUndefined();
});

test("the driver's own methods give exact values", async () => {
  const { own } = await open({ allowMutating: true });
  expect((await own("select 9007199254740993, 7, x'deadbeef'")).data.rows).toEqual([
    ["9007199254740993", 7, { base64: "3q2+7w==" }],
  ]);
});

test("doctor says that the database holds the reads, and tries one", async () => {
  const { stdout, code } = await runCli(["doctor", "--live", "--sdk", "@libsql/client"], {
    env: { LIBSQL_URL: `file:${file()}` },
  });
  expect(stdout).toMatch(/reads held by +the database/);
  expect(stdout).toContain("libsql.sql.tables was answered");
  expect(code).toBe(0);
});
