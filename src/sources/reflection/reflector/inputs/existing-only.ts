// A step that makes what it does not find often has an option to stop that. A read sets it.
import type { ts } from "ts-morph";
import type { Form, Step } from "../../../../catalog/operation.js";
import { withoutCreating } from "../../../../safety/effect-rules/unseen-writes.js";
import { branches, isObjectLike } from "../types/inspect.js";
import type { Hop } from "../walk/place.js";

interface Option {
  /** The position of the parameter that has it. */
  index: number;
  name: string;
  value: boolean;
}

export function existingOnlyOption(signature: ts.Signature, checker: ts.TypeChecker): Option | undefined {
  for (const [index, parameter] of signature.parameters.entries()) {
    const [type, ...others] = branches(checker.getTypeOfSymbol(parameter), checker);
    if (!type || others.length > 0 || !isObjectLike(type)) continue;
    for (const property of type.getProperties()) {
      const value = withoutCreating(property.name);
      if (value === undefined) continue;
      if (checker.isTypeAssignableTo(checker.getBooleanType(), checker.getTypeOfSymbol(property)))
        return { index, name: property.name, value };
    }
  }
  return undefined;
}

/** The steps, with that option set wherever a call on the way has one. */
export function openingOnlyExisting(steps: Step[], hops: Hop[], checker: ts.TypeChecker): Step[] {
  return steps.map((step, position) => {
    const hop = hops[position];
    if (!hop || !("call" in hop) || !("call" in step) || position === steps.length - 1) return step;
    const option = hop.call.map((signature) => existingOnlyOption(signature, checker)).find(Boolean);
    return option ? { call: step.call.map((form) => withOption(form, option)) } : step;
  });
}

function withOption(form: Form, { index, name, value }: Option): Form {
  const parameters = form.parameters.map((parameter, position) =>
    position === index && (parameter.kind === "object" || parameter.kind === "value")
      ? { ...parameter, preset: { [name]: value } }
      : parameter,
  );
  return { ...form, parameters };
}
