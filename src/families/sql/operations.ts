// The four operations that every SQL driver gains.
import type { Operation } from "../../catalog/operation.js";
import type { Schema } from "../../catalog/schema.js";
import type { Amendment } from "../amendment.js";

export interface DriverFacts {
  packageName: string;
  /** The database's name, for search. */
  product: string;
  /** How a statement names its parameters. */
  placeholders: string;
  /** Its own methods that run SQL. */
  queries: string[];
  /** Its own operations that open a transaction or take a connection, and never give it back. */
  drops?: RegExp;
  operation?: Amendment["operation"];
}

const HELD = "the database runs it in a read-only transaction";

export function sqlAmendment(driver: DriverFacts): Amendment {
  return {
    packages: new RegExp(`^${driver.packageName}$`),
    operation: driver.operation,
    drops: driver.drops,
    added: (own) => sqlOperations(driver, own.find(({ path }) => driver.queries.includes(path))?.client),
  };
}

function sqlOperations(driver: DriverFacts, client: string | undefined): Operation[] {
  if (client === undefined) return [];
  const { packageName, product, placeholders, queries } = driver;
  const query: Record<string, Schema> = {
    sql: { type: "string", description: `One ${product} statement, with ${placeholders} for its parameters.` },
    params: {
      type: "array",
      items: {},
      description: "The parameters, in order. Give a large integer or a decimal as a string, and bytes as {base64}.",
    },
  };
  const operation = (name: string, input: Schema, docs: [string, string], more: Partial<Operation>): Operation => ({
    path: `sql.${name}`,
    effect: "read",
    evidence: HELD,
    summary: docs[0],
    description: docs.join(" "),
    client,
    database: packageName,
    deniedWith: queries,
    returns: "",
    steps: [
      { get: name },
      {
        call: [
          {
            input: { type: "object", ...input },
            parameters: [
              { kind: "object", keys: [...Object.keys(input.properties ?? {}), ...(more.paging ? ["window"] : [])] },
              { kind: "signal" },
            ],
          },
        ],
      },
    ],
    ...more,
  });

  return [
    operation(
      "tables",
      { properties: { schema: { type: "string", description: "Only this schema's." } } },
      [`List the tables and views of the ${product} database.`, "Gives their comments and estimated row counts."],
      { returns: "{schema, name, type, comment, estimatedRows}[]" },
    ),
    operation(
      "columns",
      { properties: { table: { type: "string", description: "Its name, or schema.name." } }, required: ["table"] },
      ["Describe a table's schema: its columns, types, primary key, foreign keys and indexes.", "A view works too."],
      {
        returns:
          "{columns: {name, type, nullable, default, comment}[], primaryKey, foreignKeys: {columns, table, references}[], indexes: {name, columns, unique}[]}",
      },
    ),
    operation(
      "read",
      { properties: query, required: ["sql"] },
      [
        `Run a read-only SQL query (SELECT) on the ${product} database, and get its rows.`,
        "Use it to find, search, count, join or aggregate records and data. WITH and EXPLAIN work too. Each page runs the query again, so give an ORDER BY to follow a cursor.",
      ],
      { returns: "object[]", paginated: true, paging: { style: "window" } },
    ),
    operation(
      "write",
      {
        properties: {
          statements: { type: "array", minItems: 1, items: { type: "object", properties: query, required: ["sql"] } },
        },
        required: ["statements"],
      },
      [
        "Execute SQL statements that insert, update or delete rows, or create, alter or drop tables, in one transaction.",
        "Either all are committed or none is. Leave out BEGIN and COMMIT.",
      ],
      { effect: "destructive", evidence: "it runs whatever its statements say", returns: "{count, rows?}[]" },
    ),
  ];
}
