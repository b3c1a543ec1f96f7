import { isAny, type Schema } from "../../../../catalog/schema.js";

const PRIMITIVES = ["string", "number", "boolean"] as const;
/** One way to pass bytes is enough. A Buffer is the most widely accepted, and can be sent twice. */
const BINARY_BY_PREFERENCE = ["bytes", "blob", "arraybuffer", "stream"];

/** The smallest schema that accepts what any of these do: literals become one enum, and duplicates go. */
export function unionOf(members: Schema[]): Schema | undefined {
  const flat = members.flatMap((member) => member.anyOf ?? [member]);
  if (flat.some(isAny)) return {};
  const binary = BINARY_BY_PREFERENCE.find((native) => flat.some((member) => member.native === native));
  const others = flat.filter(
    ({ type, native }) =>
      !PRIMITIVES.some((name) => name === type) && (!BINARY_BY_PREFERENCE.includes(native ?? "") || native === binary),
  );
  const distinct = new Map(others.map((member) => [JSON.stringify(member), member]));
  const options = [...PRIMITIVES.flatMap((type) => primitive(type, flat) ?? []), ...distinct.values()];
  options.sort((a, b) => Number(a.type === "null") - Number(b.type === "null"));
  return options.length > 1 ? { anyOf: options } : options[0];
}

function primitive(type: (typeof PRIMITIVES)[number], members: Schema[]): Schema | undefined {
  const alike = members.filter((member) => member.type === type);
  if (alike.length === 0) return undefined;
  const values = [...new Set(alike.flatMap((member) => member.enum ?? member.examples ?? []))];
  const closed = alike.every((member) => member.enum);
  if (type === "boolean") return closed && values.length === 1 ? { type, enum: values } : { type };
  if (closed) return { type, enum: values };
  const examples = values.filter((value) => typeof value !== "boolean").slice(0, 20);
  return examples.length > 0 ? { type, examples } : { type };
}

/** Object schemas as one: every property of any of them, required only where all require it. */
export function mergeObjects(objects: Schema[]): Schema {
  const options = new Map<string, Schema[]>();
  for (const [name, schema] of objects.flatMap((object) => Object.entries(object.properties ?? {}))) {
    options.set(name, [...(options.get(name) ?? []), schema]);
  }
  const merged = [...options].map(([name, schemas]): [string, Schema] => {
    const { description, deprecated } = schemas.find((schema) => schema.description) ?? {};
    const bare = schemas.map(({ description, deprecated, default: initial, ...type }) => type);
    return [name, { ...unionOf(bare), description, deprecated }];
  });
  const refused = objects
    .flatMap((object) => Object.entries(object.refused ?? {}))
    .filter(([name]) => !options.has(name));
  return {
    type: "object",
    properties: Object.fromEntries(merged),
    required: [...options.keys()].filter((name) => objects.every((object) => object.required?.includes(name))),
    refused: Object.fromEntries(refused),
  };
}
