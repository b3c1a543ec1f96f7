import { isDeepStrictEqual } from "node:util";
import type { Form } from "../../catalog/operation.js";
import { resolved, type Schema, type SharedTypes } from "../../catalog/schema.js";
import { CallError } from "../../contract/call-error.js";
import { nameKey } from "../../safety/plumbing-names.js";
import { isPlainObject } from "../../values/shapes.js";
import { parsedAs } from "./scalars.js";

/**
 * Puts the operator's values among the given ones, and refuses any other value for them. A name is matched whatever its
 * case or separators, at the top and inside an object parameter that was not lifted, where it means the same thing.
 */
export function applyFixed(
  fixed: Map<string, unknown>,
  given: Map<string, unknown>,
  forms: Form[],
  shared: SharedTypes,
): void {
  if (fixed.size === 0) return;
  const byKey = new Map([...fixed].map(([name, value]) => [nameKey(name), value]));
  const declared = forms.flatMap((form) => Object.entries(form.input.properties ?? {}));
  const unlifted = new Set(
    forms
      .flatMap((form) => form.parameters)
      .flatMap((one) => (one.kind === "value" ? [one.key] : one.kind === "object" ? (one.unlifted ?? []) : [])),
  );
  const atTop = new Set(declared.map(([name]) => nameKey(name)));

  for (const [name, schema] of declared) {
    if (byKey.has(nameKey(name))) {
      given.set(name, agreed(name, given.get(name), byKey.get(nameKey(name))));
      continue;
    }
    if (!unlifted.has(name)) continue;
    const sent = given.get(name);
    const object = typeof sent === "string" ? parsedAs("object", sent) : sent;
    const inner = propertyNames(schema, shared).filter((key) => byKey.has(nameKey(key)));
    // Left out, the object must still carry a value that has no other place to go.
    const supplied = inner.filter((key) => isPlainObject(object) || (object == null && !atTop.has(nameKey(key))));
    if (!isPlainObject(object) && supplied.length === 0) continue;
    const copy: Record<string, unknown> = isPlainObject(object) ? { ...object } : {};
    const touched = [...supplied, ...Object.keys(copy).filter((key) => byKey.has(nameKey(key)))];
    for (const key of touched) copy[key] = agreed(`${name}.${key}`, copy[key], byKey.get(nameKey(key)));
    if (touched.length > 0) given.set(name, copy);
  }
  // An open entity takes a name that it does not declare.
  for (const [name, value] of given)
    if (byKey.has(nameKey(name))) given.set(name, agreed(name, value, byKey.get(nameKey(name))));
  // Where the operation has no such argument of its own, the name can only be spelt further down.
  const nested = new Map([...byKey].filter(([key]) => !atTop.has(key)));
  for (const [name, value] of nested.size > 0 ? given : []) refuseNested(name, value, nested);
}

function refuseNested(path: string, given: unknown, fixed: Map<string, unknown>): void {
  const value = typeof given === "string" && !path.includes(".") ? parsedAs("object", given) : given;
  if (!isPlainObject(value) && !Array.isArray(value)) return;
  for (const [key, inner] of Object.entries(value)) {
    if (fixed.has(nameKey(key))) agreed(`${path}.${key}`, inner, fixed.get(nameKey(key)));
    else refuseNested(`${path}.${key}`, inner, fixed);
  }
}

export function isFixed(fixed: Map<string, unknown>, name: string): boolean {
  return [...fixed.keys()].some((key) => nameKey(key) === nameKey(name));
}

/** The names that a fixed argument could fill in these forms. */
export function fixableNames(forms: Form[], shared: SharedTypes): string[] {
  const declared = forms.flatMap((form) => Object.entries(form.input.properties ?? {}));
  return declared.flatMap(([name, schema]) => [name, ...propertyNames(schema, shared)]);
}

function propertyNames(schema: Schema, shared: SharedTypes): string[] {
  const own = resolved(schema, shared);
  return (own.anyOf ?? [own]).flatMap((one) => Object.keys(resolved(one, shared).properties ?? {}));
}

function agreed(name: string, sent: unknown, value: unknown): unknown {
  if (isDeepStrictEqual(sent ?? value, value)) return value;
  const message = `The argument "${name}" is fixed by fixed_arguments in the config.`;
  throw new CallError({ code: "denied", origin: "policy", message, hint: "Leave it out: it is supplied for you." });
}
