export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** A JavaScript value that JSON cannot spell. The executor builds it from the JSON form named beside it. */
export type Native =
  | "date" // an ISO 8601 string, or epoch milliseconds
  | "bigint" // a string of digits, or an exact integer
  | "url" // a string
  | "regexp" // a string
  | "bytes" // Buffer or Uint8Array: a string of text, or {base64}
  | "arraybuffer" // as bytes
  | "blob" // Blob or File: as bytes, or {base64 | text, name}
  | "stream" // a Node readable stream: as bytes
  | "map" // an object; see `values`
  | "set"; // an array; see `items`

/**
 * A declared type, in a small dialect of JSON Schema. With no `ref`, `type`, `native`, `enum` or `anyOf` it is any JSON.
 * Objects are closed: a key outside `properties` is accepted only where `values` is present.
 */
export interface Schema {
  /** The number of a shared type in the catalog. Only the three notes below stand beside it, and they win. */
  ref?: number;
  description?: string;
  default?: Json;
  deprecated?: true;

  type?: "string" | "number" | "boolean" | "null" | "array" | "object";
  native?: Native;
  enum?: (string | number | boolean)[];
  /** Values that the type names while it accepts others too, as in `"a" | "b" | (string & {})`. */
  examples?: (string | number)[];
  anyOf?: Schema[];

  /** A tuple's leading elements. Elements past them are accepted only where `items` is present. */
  prefixItems?: Schema[];
  minItems?: number;
  items?: Schema;

  properties?: Record<string, Schema>;
  required?: string[];
  values?: Schema;
  /** Declared properties that an agent may not send, each with the reason. They win over `values`. */
  refused?: Record<string, string>;
  /** An untyped parameter of an SDK that does I/O: any of its keys might be plumbing. */
  opaque?: true;
  /** For text that names fields, as a GraphQL selection does: the shared type that has them. A path opens it. */
  selects?: number;
}

/** Reads a shared type. The answer is never itself a `ref`. */
export type SharedTypes = (ref: number) => Schema;

/** The schema with its `ref`, if any, followed. */
export function resolved(schema: Schema, shared: SharedTypes): Schema {
  if (schema.ref === undefined) return schema;
  const { ref, ...notes } = schema;
  return { ...shared(ref), ...notes };
}

export function isAny(schema: Schema): boolean {
  return schema.ref === undefined && !schema.type && !schema.native && !schema.enum && !schema.anyOf;
}
