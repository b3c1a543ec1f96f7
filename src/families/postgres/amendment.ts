import { sqlAmendment } from "../sql/operations.js";

const dialect = { product: "PostgreSQL", placeholders: "$1, $2" };

export const postgres = [
  sqlAmendment({ ...dialect, packageName: "pg", queries: ["query"] }),
  sqlAmendment({ ...dialect, packageName: "postgres", queries: ["unsafe"], drops: /^(?:reserve|largeObject)\b/ }),
];
