import type { Operation } from "./operation.js";
import { type Schema, type SharedTypes, isAny, resolved } from "./schema.js";

/** The one object that an agent sends. A key is required only if every form of its step requires it. */
export function flatInput(operation: Pick<Operation, "steps">, shared: SharedTypes): Schema {
  const steps = operation.steps.flatMap((step) => ("call" in step ? [step.call.map((form) => form.input)] : []));
  return { ...mergedObject(steps.flat(), shared), required: steps.flatMap(requiredByAll) };
}

/** An object that accepts the properties of any of `objects`. */
export function mergedObject(objects: Schema[], shared: SharedTypes): Schema {
  const choices = new Map<string, Schema[]>();
  for (const [key, schema] of objects.flatMap((object) => Object.entries(object.properties ?? {}))) {
    choices.set(key, [...(choices.get(key) ?? []), schema]);
  }
  const values = objects.flatMap((object) => object.values ?? []);
  const refused = objects.flatMap((object) => Object.entries(object.refused ?? {})).filter(([k]) => !choices.has(k));
  return {
    type: "object",
    properties: Object.fromEntries([...choices].map(([key, schemas]) => [key, union(schemas, shared)])),
    required: requiredByAll(objects),
    ...(values.length > 0 && { values: union(values, shared) }),
    ...(refused.length > 0 && { refused: Object.fromEntries(refused) }),
    ...(objects.some((object) => object.opaque) && { opaque: true }),
  };
}

function requiredByAll(objects: Schema[]): string[] {
  return (objects[0]?.required ?? []).filter((key) => objects.every((object) => object.required?.includes(key)));
}

/** A schema that accepts what any of `schemas` does, with the first description and default among them. */
export function union(schemas: Schema[], shared: SharedTypes): Schema {
  if (schemas.length === 1 && schemas[0]) return schemas[0];
  const distinct = new Map<string, Schema>();
  for (const { description, default: initial, deprecated, ...shape } of schemas.flatMap((one) => one.anyOf ?? one)) {
    distinct.set(JSON.stringify(shape), shape);
  }
  const shapes = [...distinct.values()];
  const noted = schemas.map((schema) => resolved(schema, shared));
  const description = noted.find((schema) => schema.description)?.description;
  const initial = noted.find((schema) => schema.default !== undefined)?.default;
  return {
    ...(shapes.find(isAny) ?? (shapes.length === 1 ? shapes[0] : { anyOf: shapes })),
    ...(description !== undefined && { description }),
    ...(initial !== undefined && { default: initial }),
    ...(noted.every((schema) => schema.deprecated) && { deprecated: true }),
  };
}

/** The members of a union, however deeply it nests, each with its `ref` followed. Anything else is its own member. */
export function alternatives(schema: Schema, shared: SharedTypes, seen = new Set<number>()): Schema[] {
  if (schema.ref !== undefined) {
    if (seen.has(schema.ref)) return [];
    seen.add(schema.ref);
  }
  const whole = resolved(schema, shared);
  return whole.anyOf ? whole.anyOf.flatMap((member) => alternatives(member, shared, seen)) : [whole];
}
