import { flatInput } from "../catalog/flat-input.js";
import type { Operation } from "../catalog/operation.js";
import type { Schema } from "../catalog/schema.js";
import { isFixed } from "../executor/arguments/fixed.js";
import type { OpenSdk } from "./sdk-lifecycle.js";

/** The arguments that an agent may send: the flat input without those that the config fixes. */
export function visibleInput({ catalog, policy }: OpenSdk, operation: Operation): Schema {
  const input = flatInput(operation, catalog.sharedType);
  const fixed = policy.fixedArguments(operation);
  if (fixed.size === 0) return input;
  return {
    ...input,
    properties: Object.fromEntries(Object.entries(input.properties ?? {}).filter(([name]) => !isFixed(fixed, name))),
    required: input.required?.filter((name) => !isFixed(fixed, name)),
  };
}
