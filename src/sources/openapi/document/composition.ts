// A schema is often made of others. These are its parts, all of which a value must fit.
import { isRecord } from "../../../values/shapes.js";
import type { Description } from "./description.js";
import { Broken, type Node, isSet, nodeOf, textsOf } from "./nodes.js";

export interface Union {
  members: unknown[];
  /** A value may fit several members at once. */
  inclusive: boolean;
}

export interface Composition {
  /** The schemas themselves and all that their `$ref` and `allOf` lead to, outermost first. */
  parts: Node[];
  /** Each `oneOf` and `anyOf` of which no member is among the parts. */
  unions: Union[];
  /** Why a part is missing. */
  fault?: Broken;
}

export function compose(description: Description, schemas: unknown[]): Composition {
  const parts = new Set(schemas.filter(isRecord));
  let fault: Broken | undefined;
  for (const { $ref, allOf } of parts) {
    try {
      const target = typeof $ref === "string" && description.target($ref);
      if (isRecord(target)) parts.add(target);
    } catch (error) {
      if (!(error instanceof Broken)) throw error;
      fault ??= error;
    }
    if (Array.isArray(allOf)) for (const member of allOf) if (isRecord(member)) parts.add(member);
  }
  // A Cat is a Pet, and a Pet is a Cat or a Dog: that choice has been made.
  const isChosen = (member: unknown): boolean =>
    parts.has(nodeOf(member)) || ("$ref" in nodeOf(member) && parts.has(description.followIfSound(member)));
  const unions: Union[] = [];
  for (const { oneOf, anyOf } of parts) {
    if (isUnion(oneOf) && !oneOf.some(isChosen)) unions.push({ members: oneOf, inclusive: false });
    if (isUnion(anyOf) && !anyOf.some(isChosen)) unions.push({ members: anyOf, inclusive: true });
  }
  return { parts: [...parts], unions, fault };
}

function isUnion(members: unknown): members is unknown[] {
  return Array.isArray(members) && members.length > 0 && members.every(isRecord);
}

/** The outermost part's word on something. */
export function stated(parts: Node[], keyword: string): unknown {
  return parts.find((part) => part[keyword] !== undefined)?.[keyword];
}

/** The types that the parts allow, with `integer` as `number`. Empty if they allow any. */
export function typesOf(parts: Node[]): string[] {
  const lists = parts
    .filter(({ type }) => type !== undefined)
    .map(({ type }) => (Array.isArray(type) ? type : [type]).flatMap((one) => jsonType(one) ?? []))
    .filter((list) => list.length > 0);
  const [first] = lists;
  if (first) {
    const common = first.filter((type) => lists.every((list) => list.includes(type)));
    return [...new Set(common.length > 0 ? common : first)];
  }
  if (parts.some((part) => isRecord(part.properties) || isRecord(part.additionalProperties))) return ["object"];
  return parts.some((part) => part.items ?? part.prefixItems) ? ["array"] : [];
}

function jsonType(type: unknown): string | undefined {
  // YAML reads an unquoted `null` as the value.
  const name = type === null ? "null" : textsOf(type)[0]?.toLowerCase();
  if (name === "integer") return "number";
  if (name === "file") return "string";
  return name && /^(?:string|number|boolean|null|array|object)$/.test(name) ? name : undefined;
}

/** Each property, with what every part says of it. */
export function propertiesOf(parts: Node[]): Map<string, unknown[]> {
  const found = new Map<string, unknown[]>();
  for (const { properties } of parts) {
    for (const [name, schema] of Object.entries(nodeOf(properties))) {
      const known = found.get(name);
      if (known) known.push(schema);
      else found.set(name, [schema]);
    }
  }
  return found;
}

export function itemsOf(parts: Node[]): unknown[] {
  return parts.map(({ items }) => items).filter(isRecord);
}

export function isBinary(parts: Node[]): boolean {
  return parts.some(
    ({ type, format, contentMediaType, contentEncoding }) =>
      type === "file" || format === "binary" || format === "file" || (contentMediaType && !contentEncoding),
  );
}

export function isNullable(parts: Node[]): boolean {
  return parts.some((part) => isSet(part.nullable) || isSet(part["x-nullable"]));
}
