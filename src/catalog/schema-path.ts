import { alternatives, union } from "./flat-input.js";
import { portableKey } from "./portable-key.js";
import type { Schema, SharedTypes } from "./schema.js";

/** The step that leads to a record's values. */
export const ANY_KEY = "*";
const MAX_KEYS_NAMED = 40;

export class UnknownPath extends Error {}

/** The part of a schema at a dotted path of property names. Arrays and unions are passed through without a step. */
export function schemaAt(schema: Schema, path: string, shared: SharedTypes): Schema {
  let current = schema;
  let rest = path;
  while (rest) {
    const children = childrenOf(current, shared);
    const step = nextStep(rest, [...children.keys()]);
    if (!step) {
      const keys = [...children.keys()];
      const named = keys.slice(0, MAX_KEYS_NAMED).join(", ") + (keys.length > MAX_KEYS_NAMED ? ", …" : "");
      const parent = path.slice(0, -rest.length).replace(/\.$/, "");
      const place = parent ? `"${parent}"` : "The input";
      throw new UnknownPath(`There is nothing at the path "${path}". ${place} has ${named || "no properties"}.`);
    }
    current = union(children.get(step.key) ?? [], shared);
    if (current.selects !== undefined) current = { ref: current.selects };
    rest = step.rest;
  }
  return current;
}

/** Keys may hold dots, so the longest that fits wins. Indexes such as `[]` and `[0]` are allowed and ignored. */
function nextStep(path: string, keys: string[]): { key: string; rest: string } | undefined {
  for (const key of keys.sort((a, b) => b.length - a.length)) {
    for (const spelling of [key, portableKey(key)]) {
      const joint = path.startsWith(spelling) && /^(\[\d*\])*(\.|$)/.exec(path.slice(spelling.length));
      if (joint) return { key, rest: path.slice(spelling.length + joint[0].length) };
    }
  }
  return undefined;
}

function childrenOf(schema: Schema, shared: SharedTypes): Map<string, Schema[]> {
  const children = new Map<string, Schema[]>();
  for (const object of objectsIn(schema, shared)) {
    const named = Object.entries(object.properties ?? {});
    if (object.values) named.push([ANY_KEY, object.values]);
    for (const [key, child] of named) children.set(key, [...(children.get(key) ?? []), child]);
  }
  return children;
}

/** The objects that a schema stands for, or holds in arrays. */
export function objectsIn(schema: Schema, shared: SharedTypes, seen = new Set<number>()): Schema[] {
  return alternatives(schema, shared, seen).flatMap((member) => {
    if (member.properties ?? member.values) return [member];
    return [member.prefixItems ?? [], member.items ?? []].flat().flatMap((item) => objectsIn(item, shared, seen));
  });
}
