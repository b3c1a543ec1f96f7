import { sqlFamily } from "../sql/family.js";

export const sqlite = [
  sqlFamily("better-sqlite3", () => import("./better-sqlite3.js")),
  sqlFamily("@libsql/client", () => import("./libsql.js")),
];
