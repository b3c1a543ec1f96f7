import { isPlainObject } from "../../values/shapes.js";

/** A single value within a call's arguments. */
export interface Leaf {
  path: string[];
  value: unknown;
  /** It is an element of an array. */
  listed: boolean;
}

export function leavesOf(value: unknown, path: string[] = [], listed = false): Leaf[] {
  if (value instanceof Set || value instanceof Map) return leavesOf([...value.values()], path);
  if (!Array.isArray(value) && !isPlainObject(value)) return [{ path, value, listed }];
  return Object.entries(value).flatMap(([key, inner]) => leavesOf(inner, [...path, key], Array.isArray(value)));
}
