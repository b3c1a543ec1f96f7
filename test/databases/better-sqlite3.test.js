import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { serve } from "../executor/shop.js";
import { sqliteContract } from "../families/sql/sqlite-contract.js";

// `npm run test:databases` installs it there.
const folder = fileURLToPath(new URL("../../node_modules/.cache/with-better-sqlite3", import.meta.url));
const Database = createRequire(`${folder}/`)("better-sqlite3");

sqliteContract(
  { module: "better-sqlite3", resolveFrom: [folder] },
  (path, readonly) => new Database(path, { readonly }),
);

test("with no file, its own methods have a database in memory, and sql.* says what to set", async () => {
  const server = await serve({
    sdks: [{ name: "bare", module: "better-sqlite3", resolveFrom: [folder], allowMutating: true }],
  });
  await server.call("bare.pragma", { source: "user_version = 7" });
  expect((await server.call("bare.pragma", { source: "user_version" })).data).toEqual([{ user_version: 7 }]);
  expect((await server.call("bare.sql.tables", {})).error.message).toContain("BARE_URL");
});
