import type { Schema } from "../../catalog/schema.js";
import { withArgument, withForms } from "../amendment.js";
import { sqlAmendment } from "../sql/operations.js";

/** Its types are so recursive that they come out as refusing a list of numbers. */
const VALUES: Schema = {
  anyOf: [
    { type: "array", items: {} },
    { type: "object", values: {} },
    { type: "string" },
    { type: "number" },
    { type: "boolean" },
    { type: "null" },
  ],
};

export const mysql = [
  sqlAmendment({
    packageName: "mysql2",
    product: "MySQL or MariaDB",
    placeholders: "?",
    queries: ["query", "execute"],
    operation: (operation) =>
      withForms(operation, (form) => (form.input.properties?.values ? withArgument(form, "values", VALUES) : form)),
  }),
];
