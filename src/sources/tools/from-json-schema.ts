import type { Schema } from "../../catalog/schema.js";
import { isRecord } from "../../values/shapes.js";

/** Zod checks these itself. They are kept as text so that an agent can meet them. */
const CONSTRAINTS = [
  "minimum",
  "maximum",
  "exclusiveMinimum",
  "exclusiveMaximum",
  "minLength",
  "maxLength",
  "minItems",
  "maxItems",
  "format",
  "pattern",
];

/** A JSON Schema in the catalog's dialect, close enough to show and to coerce by. */
export function fromJsonSchema(root: Record<string, unknown>): Schema {
  return converted(inlined(root, isRecord(root.$defs) ? root.$defs : {}, []));
}

/** Replaces each `$ref` by what it names. Where a type holds itself, that place becomes any JSON. */
function inlined(json: unknown, named: Record<string, unknown>, within: string[]): unknown {
  if (Array.isArray(json)) return json.map((item) => inlined(item, named, within));
  if (!isRecord(json)) return json;
  const { $ref, ...notes } = json;
  if (typeof $ref !== "string")
    return Object.fromEntries(
      Object.entries(json).map(([key, value]) => [key, key === "$defs" ? undefined : inlined(value, named, within)]),
    );
  const target = within.includes($ref) ? undefined : named[$ref.replace("#/$defs/", "")];
  return inlined({ ...(isRecord(target) && target), ...notes }, named, [...within, $ref]);
}

function converted(json: unknown): Schema {
  if (!isRecord(json) || json.format === "zod-any")
    return { description: isRecord(json) && typeof json.description === "string" ? json.description : undefined };
  const limits = CONSTRAINTS.filter((key) => isShown(json, key)).map((key) => `${key}: ${String(json[key])}`);
  if (json.type === "integer") limits.unshift("integer");
  const description = [json.description, limits.length > 0 && `(${limits.join(", ")})`]
    .filter((part) => typeof part === "string")
    .join(" ");
  return { ...typeOf(json), description: description || undefined, default: json.default as Schema["default"] };
}

function isShown(json: Record<string, unknown>, key: string): boolean {
  const value = json[key];
  return (
    value !== undefined &&
    !String(json.format).startsWith("zod-") &&
    Math.abs(Number(value)) !== Number.MAX_SAFE_INTEGER &&
    !(key === "pattern" && json.format)
  );
}

function typeOf(json: Record<string, unknown>): Schema {
  const options =
    json.anyOf ??
    json.oneOf ??
    (Array.isArray(json.type) ? json.type.map((type: unknown) => ({ ...json, type })) : undefined);
  if (Array.isArray(options)) return { anyOf: options.map(converted) };
  if (json.format === "zod-date") return { native: "date" };
  if (json.format === "zod-bigint") return { native: "bigint" };
  if (json.format === "zod-set") return { native: "set", items: {} };
  if (json.format === "zod-map") return { native: "map", values: {} };
  const listed: unknown = json.const === undefined ? json.enum : [json.const];
  const values = Array.isArray(listed) && listed.every(isScalar) ? listed : undefined;
  switch (json.type) {
    case "string":
    case "boolean":
    case "null":
      return { type: json.type, enum: values };
    case "number":
    case "integer":
      return { type: "number", enum: values };
    case "array":
      return {
        type: "array",
        prefixItems: Array.isArray(json.prefixItems) ? json.prefixItems.map(converted) : undefined,
        items: converted(json.items),
      };
    case "object":
      return objectOf(json);
    default:
      return { enum: values };
  }
}

function objectOf({ properties, required, additionalProperties }: Record<string, unknown>): Schema {
  const entries = Object.entries(isRecord(properties) ? properties : {});
  return {
    type: "object",
    properties: Object.fromEntries(entries.map(([name, schema]) => [name, converted(schema)])),
    required: Array.isArray(required) ? required.map(String) : [],
    values: additionalProperties ? converted(additionalProperties) : undefined,
  };
}

function isScalar(value: unknown): value is string | number | boolean {
  return ["string", "number", "boolean"].includes(typeof value);
}
