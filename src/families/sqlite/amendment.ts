import { sqlAmendment } from "../sql/operations.js";

const dialect = { product: "SQLite", placeholders: "?" };

export const sqlite = [
  sqlAmendment({ ...dialect, packageName: "better-sqlite3", queries: ["prepare", "exec"] }),
  sqlAmendment({ ...dialect, packageName: "@libsql/client", queries: ["execute"] }),
];
