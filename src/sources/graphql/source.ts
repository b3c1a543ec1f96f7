import { descriptionSource } from "../descriptions/source.js";
import type { Source } from "../source.js";

/** A GraphQL endpoint: each field of its query and mutation types is an operation. */
export const graphql: Source = descriptionSource({
  key: "graphql",
  reader: async () => (await import("./read-schema.js")).readSchema,
  // A rule says which fields a query must ask for, and its pattern may hold the name.
  settingsRead: ({ name, pagination }) => Object.keys(pagination).length > 0 && [name, pagination],
  requests: async () => (await import("./requests.js")).requests,
});
