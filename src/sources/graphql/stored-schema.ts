import { type GraphQLSchema, type IntrospectionQuery, buildASTSchema, buildClientSchema, parse } from "graphql";
import type { StoredSchema } from "./recipe.js";

/** Real schemas repeat fields and use directives that they do not declare. Neither stops a query. */
export const LENIENT = { assumeValid: true, assumeValidSDL: true };

export function schemaOf(stored: StoredSchema): GraphQLSchema {
  return "sdl" in stored
    ? buildASTSchema(parse(stored.sdl, { noLocation: true }), LENIENT)
    : buildClientSchema(JSON.parse(stored.introspection) as IntrospectionQuery, LENIENT);
}
