import type { Refusal } from "./refusal.js";

const MUTATION = /^\s*mutation\b\s*(?:\w+\s*)?(?:\{|\(\s*\$)/;

/** A method that passes GraphQL on can look like a read, when another package sends it. */
export function mutationIn(args: Record<string, unknown>): Refusal | undefined {
  const name = Object.keys(args).find((key) => typeof args[key] === "string" && MUTATION.test(args[key]));
  return name === undefined ? undefined : { path: [name], reason: "it is a GraphQL mutation, given to a read" };
}
