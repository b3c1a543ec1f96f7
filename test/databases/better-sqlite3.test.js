import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { sqliteContract } from "../families/sql/sqlite-contract.js";

// `npm run test:databases` installs it there.
const folder = fileURLToPath(new URL("../../node_modules/.cache/with-better-sqlite3", import.meta.url));
const Database = createRequire(`${folder}/`)("better-sqlite3");

sqliteContract(
  { module: "better-sqlite3", resolveFrom: [folder] },
  (path, readonly) => new Database(path, { readonly }),
);
