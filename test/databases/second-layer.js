// The sessions of `sql.read` with no look at the statement, to see what the database stops by itself.
import { onTestFinished } from "vitest";
import { FAMILIES } from "../../src/families/families.ts";
import { Database } from "../../src/families/sql/database.ts";
import { Pool } from "../../src/families/sql/pool.ts";
import { ALL_THAT_FITS } from "../../src/families/sql/rows.ts";

const CONNECT = {
  pg: async (pg, url) => {
    const client = new pg.Client(url).on("error", () => undefined);
    await client.connect();
    return client;
  },
  postgres: (postgres, url) => postgres.default(url),
  mysql2: (mysql, url) => mysql.createConnection(url),
};

export async function secondLayer(name, url) {
  const [module, driver] = await Promise.all([import(name), FAMILIES.find((one) => one.name === name).driver()]);
  async function fresh() {
    const client = await CONNECT[name](module, url);
    return { client, module, close: async () => client.end() };
  }
  const pool = new Pool(() => driver.open({ fresh, timeoutSeconds: 30 }), console.error);
  onTestFinished(() => pool.close());
  return async (sql, isQuery = false) => {
    const database = new Database({ reading: (text) => ({ text, isQuery }) }, pool);
    return (await database.read({ sql, window: ALL_THAT_FITS }, new AbortController().signal)).items;
  };
}
