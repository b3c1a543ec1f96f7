// The flat arguments of an operation: its parameters, and beside them its body's properties.
import { alternatives } from "../../../catalog/flat-input.js";
import type { Schema, SharedTypes } from "../../../catalog/schema.js";
import type { BodyTemplate } from "../template.js";
import type { Body } from "./body.js";
import type { Argument } from "./parameters.js";

/** A body of more kinds than this is easier to read as one argument. */
const MOST_FORMS = 12;

export interface Inputs {
  /** One for each kind of body. */
  inputs: Schema[];
  body?: BodyTemplate;
}

export function inputsFor(parameters: Argument[], body: Body | undefined, shared: SharedTypes): Inputs {
  const properties = Object.fromEntries(parameters.map(({ template, schema }) => [template.key, schema]));
  const required = parameters.filter((one) => one.required).map(({ template }) => template.key);
  const bare: Schema = { type: "object", properties, required };
  if (!body) return { inputs: [bare] };

  const isTaken = (name: string): boolean => Object.hasOwn(properties, name);
  const kinds = alternatives(body.schema, shared).filter(({ type }) => type !== "null");
  const names = kinds.flatMap((kind) => Object.keys(kind.properties ?? {}));
  const isLifted =
    names.length > 0 &&
    !names.some(isTaken) &&
    kinds.length <= MOST_FORMS &&
    kinds.every(({ type }) => type === "object");
  if (!isLifted) {
    const key = isTaken("body") ? "requestBody" : "body";
    const input: Schema = {
      type: "object",
      properties: { ...properties, [key]: body.schema },
      required: body.template.required ? [...required, key] : required,
    };
    return { inputs: [input], body: { ...body.template, key } };
  }

  const inputs = kinds.map((kind): Schema => {
    const refused = Object.entries(kind.refused ?? {}).filter(([name]) => !isTaken(name) && !names.includes(name));
    return {
      type: "object",
      properties: { ...properties, ...kind.properties },
      required: [...required, ...(kind.required ?? [])],
      values: kind.values,
      refused: refused.length > 0 ? Object.fromEntries(refused) : undefined,
    };
  });
  const mayGoWithout = !body.template.required && kinds.every((kind) => kind.required?.length);
  return { inputs: mayGoWithout ? [...inputs, bare] : inputs, body: body.template };
}
