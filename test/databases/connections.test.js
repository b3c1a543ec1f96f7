import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { serve } from "../executor/shop.js";
import { ENDLESS, RUNNING } from "./mysql-queries.js";
import { startMysql, startPostgres } from "./servers.js";

const PATIENCE = { timeout: 10_000, interval: 50 };
const POSTGRES = {
  start: startPostgres,
  endless: "select pg_sleep(600)",
  running: "select count(*) from pg_stat_activity where state = 'active' and query like 'select pg_sleep%'",
};
const MYSQL = { start: startMysql, endless: ENDLESS, running: RUNNING };
const DRIVERS = [
  { module: "pg", dialect: POSTGRES, method: "query", key: "queryTextOrConfig" },
  { module: "postgres", dialect: POSTGRES, method: "unsafe", key: "query", options: { max: 1 } },
  { module: "mysql2/promise", dialect: MYSQL, method: "query", key: "sql" },
  { module: "mysql2", dialect: MYSQL, method: "query", key: "sql" },
];

const servers = new Map();
beforeAll(() => Promise.all([POSTGRES, MYSQL].map(async (one) => servers.set(one, await one.start()))));
afterAll(() => Promise.all([...servers.values()].map((one) => one.stop())));

describe.each(DRIVERS)("$module", ({ module, dialect, method, key, options }) => {
  const ask = (text) => servers.get(dialect).ask(text);
  const untilRunning = (count) => vi.waitFor(async () => expect(await ask(dialect.running)).toBe(count), PATIENCE);

  async function connect(settings) {
    vi.stubEnv("DB_URL", servers.get(dialect).url);
    const server = await serve({ sdks: [{ name: "db", module, options, allowMutating: true, ...settings }] });
    const query = (text, callOptions) => server.call(`db.${method}`, { [key]: text }, callOptions);
    const works = async () =>
      expect(JSON.stringify(await query("select concat('it ', 'works') as x"))).toContain("it works");
    await works();
    return { query, works, server };
  }

  test("a cancellation stops the statement on the server, and the next call works", async () => {
    const { query, works, server } = await connect();
    const control = new AbortController();
    const result = query(dialect.endless, { signal: control.signal });
    await untilRunning("1");
    control.abort();
    expect((await result).error.code).toBe("outcome_unknown");
    await works();
    await untilRunning("0");
    expect(server.warnings).toEqual([]);
  });

  test("a restart loses an open transaction, which is reported, and no other call", async () => {
    const [inside, outside] = [await connect(), await connect()];
    await ask("drop table if exists kept; create table kept (n int)");
    for (const text of ["begin", "insert into kept values (1)"])
      expect((await inside.query(text)).error).toBeUndefined();
    for (const text of ["begin", "commit"]) expect((await outside.query(text)).error).toBeUndefined();
    await servers.get(dialect).restart();

    await outside.works();
    const lost = { message: expect.stringMatching(/session was lost, and with it an open transaction/) };
    expect((await inside.query("insert into kept values (2)")).error).toMatchObject(lost);
    expect((await inside.query("commit")).error).toMatchObject(lost);
    expect(await ask("select count(*) from kept")).toBe("0");
    for (const text of ["begin", "insert into kept values (3)", "commit"])
      expect((await inside.query(text)).error).toBeUndefined();
    expect(await ask("select n from kept")).toBe("3");
  });

  test.runIf(module === "pg")(
    "a timeout inside a transaction stops the statement and ends the transaction",
    async () => {
      const { query, works } = await connect({ timeoutSeconds: 3 });
      await query("begin");
      expect((await query(dialect.endless)).error.message).toContain("did not finish in 3 s");
      await untilRunning("0");
      expect((await query("select 1")).error.message).toContain("an open transaction");
      await works();
    },
  );
});

test("a package that wraps a driver's client is given one, and another after a restart", async () => {
  const postgres = servers.get(POSTGRES);
  await postgres.ask("create table notes (id int, text text); insert into notes values (1, 'first')");
  vi.stubEnv("NOTES_URL", postgres.url);
  const module = fileURLToPath(new URL("../fixtures/connections/notes", import.meta.url));
  const server = await serve({ sdks: [{ name: "notes", module, allowMutating: true }] });
  expect(await server.call("notes.getNote", { id: 1 })).toEqual({ data: "first" });
  await postgres.restart();
  expect((await server.call("notes.addNote", { id: 2, text: "second" })).error).toBeUndefined();
  expect(await server.call("notes.listNotes")).toEqual({ data: ["first", "second"] });
});
