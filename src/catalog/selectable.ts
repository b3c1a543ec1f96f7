// The fields that a selection can name, as lines of text: a type with a hundred fields would not fit as JSON Schema.
import type { JsonSchema } from "./json-schema.js";
import { type Schema, type SharedTypes, resolved } from "./schema.js";

/** Tried in order, on a field's description: a line with its arguments and its type, then its docs. */
const DETAILS: ((signature: string, docs: string) => string)[] = [
  (signature, docs) => (docs ? `${signature} # ${docs}` : signature),
  (signature) => signature,
  (signature) => signature.replace(/^\(.*\)/, "(…)"),
  (signature) => (signature.startsWith("(") ? "(…)" : ""),
];

/** `part` is what `path` leads to, in or below an argument that `selects`. */
export function selectableFields(part: Schema, shared: SharedTypes, path: string, maxBytes: number): JsonSchema {
  const { properties = {}, enum: values } = resolved(part, shared);
  const name = path.slice(path.lastIndexOf(".") + 1);
  const fields = Object.entries(properties).filter(([, field]) => !field.deprecated);
  const opening = [
    part.description && `${name}${part.description}`,
    values && `One of: ${values.join(", ")}`,
    fields.length > 0 && `Its fields, each described at path "${path}.NAME":`,
  ].filter(Boolean);
  const texts = DETAILS.map((detail) => {
    const lines = fields.map(([key, { description = "" }]) => {
      const [signature = "", ...docs] = description.split("\n");
      return description ? `${key}${detail(signature, docs.join(" "))}` : `... on ${key}`;
    });
    return [...opening, ...lines].join("\n");
  });
  const fits = (description: string): boolean =>
    Buffer.byteLength(JSON.stringify({ type: "string", description })) <= maxBytes;
  let description = texts.find(fits) ?? texts.at(-1) ?? "";
  while (!fits(description))
    description = `${description.slice(0, description.length * 0.9).replace(/\S{0,80}$/, "")}…`;
  return { type: "string", description };
}
