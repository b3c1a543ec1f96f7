import { mergedObject } from "./flat-input.js";
import { type Detail, type JsonSchema, Translation } from "./json-schema.js";
import { portableKey } from "./portable-key.js";
import { objectsIn, schemaAt } from "./schema-path.js";
import { type Schema, type SharedTypes, resolved } from "./schema.js";
import { selectableFields } from "./selectable.js";
import { typeText } from "./signature.js";

export type { JsonSchema } from "./json-schema.js";
export { portableKey } from "./portable-key.js";
export { UnknownPath } from "./schema-path.js";

const MAX_DEPTH = 12;
const MAX_TYPES_VISITED = 20_000;
const FULL: Detail = { depth: 1, descriptionChars: 1500, enumValues: Infinity };
const BARE: Detail = { depth: 1, descriptionChars: 0, enumValues: 8 };
/** Tried in order when even one level is too large. */
const SHORTER: Detail[] = [
  { depth: 1, descriptionChars: 400, enumValues: 100 },
  { depth: 1, descriptionChars: 160, enumValues: 40 },
  { depth: 1, descriptionChars: 60, enumValues: 20 },
  BARE,
];

/**
 * JSON Schema that every MCP client accepts, in at most `maxBytes` (a few hundred at least). Depth goes first, then
 * descriptions, then optional properties; each cut names the `path` that opens it. Top-level keys are `portableKey`s.
 * Throws `UnknownPath`.
 */
export function portableSchema(
  schema: Schema,
  shared: SharedTypes,
  { maxBytes, path = "" }: { maxBytes: number; path?: string },
): JsonSchema {
  const attempt = (part: Schema, detail: Detail): { shown: JsonSchema; cutByDepth: boolean } | undefined => {
    const translation = new Translation(shared, detail, Math.min(maxBytes, MAX_TYPES_VISITED));
    const shown = translation.of(part, path);
    if (!shown) return undefined;
    if (!path && shown.type === "object") shown.properties ??= {};
    return bytesOf(shown) <= maxBytes ? { shown, cutByDepth: translation.cutByDepth } : undefined;
  };
  const part = schemaAt(schema, path, shared);
  if (schema.properties?.[path.split(".")[0] ?? ""]?.selects !== undefined)
    return selectableFields(part, shared, path, maxBytes);

  let best = attempt(part, FULL);
  for (let depth = 2; best?.cutByDepth && depth <= MAX_DEPTH; depth++) {
    const deeper = attempt(part, { ...FULL, depth });
    if (!deeper) break;
    best = deeper;
  }
  if (best) return best.shown;

  // A part with no fields has no deeper path to point to, so it shows all the enum values that fit.
  if (objectsIn(part, shared).length === 0) {
    const listing = (enumValues: number): JsonSchema | undefined =>
      attempt(part, { ...BARE, enumValues, sampleEnums: true })?.shown;
    return largest(0, MAX_TYPES_VISITED, listing) ?? { description: typeText(part, shared) };
  }
  for (const detail of SHORTER) best ??= attempt(part, detail);
  return best?.shown ?? abridged(part, shared, path, (fewer) => attempt(fewer, BARE)?.shown, maxBytes);
}

/** The last resort, for hundreds of properties or union members: as many as fit, required ones first. */
function abridged(
  part: Schema,
  shared: SharedTypes,
  path: string,
  show: (schema: Schema) => JsonSchema | undefined,
  maxBytes: number,
): JsonSchema {
  const objects = objectsIn(part, shared);
  const { properties = {}, required = [] } = mergedObject(objects, shared);
  const keys = [...required, ...Object.keys(properties).filter((key) => !required.includes(key))];
  const inArray = resolved(part, shared).type === "array";

  const keeping = (count: number, namesShown: number): JsonSchema | undefined => {
    const kept = keys.slice(0, count);
    const object = show({
      type: "object",
      properties: Object.fromEntries(kept.map((key) => [key, properties[key] ?? {}])),
      required: required.slice(0, count),
    });
    const names = keys.slice(count, count + namesShown).map((key) => (path ? key : portableKey(key)));
    const unnamed = keys.length - count - names.length;
    const description = [
      objects.length > 1 && `The fields of ${objects.length} alternatives, merged.`,
      count < keys.length && `More fields, each described at path "${path && `${path}.`}NAME":`,
      names.join(", "),
      unnamed > 0 && `(${unnamed} not named here)`,
    ];
    const noted = { ...object, description: description.filter(Boolean).join(" ") };
    const shown: JsonSchema = inArray ? { type: "array", items: noted } : noted;
    return object && bytesOf(shown) <= maxBytes ? shown : undefined;
  };
  // A name is worth more than another field's type, so types give way until every name fits.
  return (
    largest(required.length, keys.length, (count) => keeping(count, keys.length)) ??
    largest(0, keys.length, (names) => keeping(required.length, names)) ??
    largest(0, required.length, (count) => keeping(count, 0)) ?? { type: "object" }
  );
}

/** The answer for the greatest number in the range that has one, by bisection. */
function largest<T>(low: number, high: number, answer: (count: number) => T | undefined): T | undefined {
  let best: T | undefined;
  while (low <= high) {
    const middle = Math.floor((low + high) / 2);
    const found = answer(middle);
    if (found) [best, low] = [found, middle + 1];
    else high = middle - 1;
  }
  return best;
}

function bytesOf(schema: JsonSchema): number {
  return Buffer.byteLength(JSON.stringify(schema));
}
