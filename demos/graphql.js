import "../test/support/sandbox.js";
import { jsonSchemaBuilder } from "json-graphql-server/node";
import { serveSchema } from "../test/support/graphql.js";
import { runDemo } from "./transcript.js";

const server = await serveSchema(
  jsonSchemaBuilder({
    boats: [
      { id: 1, name: "Wren", metres: 7, owner_id: 1 },
      { id: 2, name: "Petrel", metres: 12, owner_id: 2 },
      { id: 3, name: "Albatross", metres: 21, owner_id: 1 },
    ],
    owners: [
      { id: 1, login: "ann" },
      { id: 2, login: "raj" },
    ],
  }),
);

const title = "GraphQL: a schema from json-graphql-server, found by introspection";
const source = `graphql: "${server.endpoint}"`;
const tally = () => {
  const mutations = server.posted().filter(({ query }) => query.startsWith("mutation")).length;
  return `${server.posted().length - mutations} queries, ${mutations} mutations`;
};
await runDemo({ title, name: "yard", source, backend: server, tally }, async (call) => {
  const operation = "yard.query.allBoats";
  await call("Find an operation", "search_operations", { query: "all boats", limit: 1 });
  await call("Read, with a selection", "call_read", {
    operation,
    arguments: { filter: { metres_gt: 10 }, selection: "name Owner { login }" },
  });
  await call(
    "A selection is checked before anything is sent",
    "call_read",
    { operation, arguments: { selection: "nmae" } },
    { expectError: "invalid_arguments" },
  );
  await call(
    "A mutation is denied by default",
    "call_write",
    { operation: "yard.mutation.removeBoat", arguments: { id: 1 } },
    { expectError: "denied" },
  );
});
