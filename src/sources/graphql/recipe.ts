/** How an operation is sent. The rest is looked up in the schema. */
export interface Recipe {
  root: "query" | "mutation";
  /** The fields from the root down. All but the last only group others. */
  fields: string[];
  /** The argument that takes the selection. Absent where the field is a scalar. */
  selection?: string;
  /** The field is a connection, which is paged as a list of its nodes. */
  connection?: true;
  /** For any other list that pages: the path of its items, and of the fields that paging reads. */
  paged?: { items?: string; reads: string[] };
}

/** The schema without its docs, in the form in which it came. */
export type StoredSchema = { sdl: string } | { introspection: string };
