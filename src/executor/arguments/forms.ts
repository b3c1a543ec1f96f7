import type { Form, Operation } from "../../catalog/operation.js";

export function formsOf(operation: Operation): Form[] {
  return operation.steps.flatMap((step) => ("call" in step ? step.call : []));
}

/** The names of the flat arguments that any of these forms declares. */
export function argumentNames(forms: Form[]): string[] {
  return [...new Set(forms.flatMap((form) => Object.keys(form.input.properties ?? {})))];
}

/** The declared name that a generator made of a wire's name: `_from` of `from`, `ref` of `$ref`, `x_id` of `x-id`. */
export function declaredAs(key: string, names: string[]): string | undefined {
  const identifier = key.replaceAll("-", "_");
  return [`_${key}`, identifier, identifier.replace(/^\$/, "")].find((name) => names.includes(name));
}
