/** What an operation answers with, as far as its types tell. Parts are worked out on demand: result types are large. */
export interface ResultShape {
  kind: "any" | "void" | "string" | "number" | "boolean" | "binary" | "array" | "object";
  /** The declared type's name. */
  name?: string;
  /** An object's public data fields. */
  fields(): Map<string, ResultShape>;
  /** The names of an object's methods. */
  methods(): string[];
  /** An array's elements, or what an iterable object yields. */
  item(): ResultShape | undefined;
  /** A tuple's elements. Empty for anything else. */
  elements(): ResultShape[];
  /** Whether it hands out its items one by one, as a generator or a database cursor does. */
  iterates(): boolean;
}
