import Database from "libsql";
import { expect, onTestFinished, test } from "vitest";
import { runCli } from "../../support/cli.js";
import { startHttpServer } from "../../support/http-server.js";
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

test("over HTTP, a read goes in a read-only transaction, though it is a POST", async () => {
  const statements = [];
  const stored = new Map();
  function execute({ sql, sql_id }) {
    statements.push(sql ?? stored.get(sql_id));
    const rows = /^select/.test(statements.at(-1)) ? [[{ type: "integer", value: "9007199254740993" }]] : [];
    return { cols: rows.map(() => ({ name: "id" })), rows, affected_row_count: 0 };
  }
  function answer({ type, stmt, batch, sql, sql_id }) {
    if (type === "store_sql") stored.set(sql_id, sql);
    if (type !== "batch") return { type, result: stmt && execute(stmt) };
    return {
      type,
      result: { step_results: batch.steps.map((step) => execute(step.stmt)), step_errors: batch.steps.map(() => null) },
    };
  }
  const backend = await startHttpServer(({ body }, response) => {
    const results = JSON.parse(body).requests.map((request) => ({ type: "ok", response: answer(request) }));
    response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify({ baton: "b", results }));
  });
  onTestFinished(() => backend.close());
  const { rows } = await open({
    options: { url: backend.url, authToken: "a-token-of-ours" },
    allowInferredReads: false,
  });
  for (const sql of ["select id from t", "select id from u"])
    expect(await rows(sql)).toEqual([{ id: "9007199254740993" }]);
  expect(statements.slice(0, 2)).toEqual(["BEGIN TRANSACTION READONLY", expect.stringContaining("limit 101")]);
});
