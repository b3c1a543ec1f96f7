import { isRecord } from "../../values/shapes.js";
import type { Refusal } from "./refusal.js";

/** At the start of a document, or after another definition. */
const MUTATION = /(?:^|\}) ?mutation\b ?(?:\w+ ?)?(?:[{@]|\( ?\$)/;

/** A method that passes GraphQL on can look like a read, when another package sends it. */
export function mutationIn(args: Record<string, unknown>, depth = 0): Refusal | undefined {
  for (const [name, value] of Object.entries(args)) {
    if (typeof value === "string" && isMutation(value))
      return { path: [name], reason: "it is a GraphQL mutation, given to a read" };
    const inner = depth === 0 && isRecord(value) ? mutationIn(value, 1) : undefined;
    if (inner) return { ...inner, path: [name, ...inner.path] };
  }
  return undefined;
}

/** To GraphQL, comments and commas are white space. */
function isMutation(text: string): boolean {
  return text.includes("mutation") && MUTATION.test(text.replace(/#[^\r\n]*/g, " ").replace(/[\s,]+/g, " "));
}
