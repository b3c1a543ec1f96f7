import type { Form, Operation } from "../catalog/operation.js";
import type { Schema } from "../catalog/schema.js";

/** Corrects a catalog where a vendor's types say less, or more, than its service takes. */
export interface Amendment {
  packages: RegExp;
  operation?(operation: Operation): Operation;
  /** Operations that the types lack. `skipped` holds the paths that they have, and that are not to be offered. */
  added?(operations: Operation[], skipped: string[]): Operation[];
  sharedType?(schema: Schema): Schema;
  /** The paths that open a transaction or take a connection, and never give it back. */
  drops?: RegExp;
}

/** The operation with each form of its last call changed. */
export function withForms(operation: Operation, change: (form: Form) => Form): Operation {
  const last = operation.steps.at(-1);
  if (!last || !("call" in last)) return operation;
  return { ...operation, steps: operation.steps.with(-1, { call: last.call.map(change) }) };
}

/** The form with an argument declared anew. One that it lacked joins its last object. */
export function withArgument({ input, parameters }: Form, name: string, schema: Schema): Form {
  const old = input.properties?.[name];
  const holder = old ? undefined : parameters.findLast(({ kind }) => kind === "object");
  const { [name]: _, ...refused } = input.refused ?? {};
  return {
    input: {
      ...input,
      properties: { ...input.properties, [name]: { description: old?.description, ...schema } },
      refused,
    },
    parameters: parameters.map((one) =>
      one === holder && one.kind === "object" ? { ...one, keys: [...one.keys, name] } : one,
    ),
  };
}
