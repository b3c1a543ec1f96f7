import type { Operation } from "../../catalog/operation.js";
import { resolved, type Schema, type SharedTypes } from "../../catalog/schema.js";
import { formsOf } from "./forms.js";

const MOST_DEPTH = 6;

/** Whether an operation's types name a key, at any depth, rather than take it as one of any. */
export function declaresKey(operation: Operation, shared: SharedTypes, key: string): boolean {
  const seen = new Set<number>();
  const names = (given: Schema | undefined, depth: number): boolean => {
    if (!given || depth > MOST_DEPTH || (given.ref !== undefined && seen.has(given.ref))) return false;
    if (given.ref !== undefined) seen.add(given.ref);
    const { properties = {}, anyOf = [], items, values } = resolved(given, shared);
    const inner = [...Object.values(properties), ...anyOf, items, values];
    return (depth > 0 && Object.hasOwn(properties, key)) || inner.some((one) => names(one, depth + 1));
  };
  return formsOf(operation).some(({ input }) => names(input, 0));
}
