import type { Form, Operation } from "../../catalog/operation.js";

export function formsOf(operation: Operation): Form[] {
  return operation.steps.flatMap((step) => ("call" in step ? step.call : []));
}

/** The names of the flat arguments that any of these forms declares. */
export function argumentNames(forms: Form[]): string[] {
  return [...new Set(forms.flatMap((form) => Object.keys(form.input.properties ?? {})))];
}
