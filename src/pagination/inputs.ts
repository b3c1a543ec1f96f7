import { alternatives } from "../catalog/flat-input.js";
import type { Step } from "../catalog/operation.js";
import type { Schema, SharedTypes } from "../catalog/schema.js";
import { plainName } from "./names.js";

/** An argument that paging could set. */
export interface Input {
  path: string;
  /** Its own name, as `plainName` spells it. */
  name: string;
  /** The JSON types that it takes. Empty when it takes any. */
  types: string[];
  required: boolean;
  schema: Schema;
}

/** Object arguments that hold a request's settings, and so may hold its paging. */
export const HOLDER =
  /^(?:opts?|args?|input|filters?|variables|page|paging|pagination|req)$|(?:options|params|parameters|query|request|body)$/;
/** As in `params.query.skip`. */
const INNER_HOLDER = /^(?:query|options|page|paging|pagination)$/;

/** The arguments of the last call, and those inside its holders. */
export function inputsOf(steps: Step[], shared: SharedTypes): Input[] {
  const last = steps.at(-1);
  const found = new Map<string, Input>();
  const add = (object: Schema, prefix: string, depth: number): void => {
    for (const [key, schema] of Object.entries(object.properties ?? {})) {
      const [path, name] = [prefix + key, plainName(key)];
      if (found.has(path)) continue;
      const holds = depth === 0 ? HOLDER.test(name) : depth === 1 && INNER_HOLDER.test(name);
      // Reading a shared type costs, and only a holder's content matters.
      const options = alternatives(schema, holds ? shared : () => ({ type: "object" }));
      const types = options.flatMap((one) => one.native ?? one.type ?? (one.enum ? "enum" : []));
      found.set(path, { path, name, types, required: object.required?.includes(key) ?? false, schema });
      if (holds) for (const option of options) add(option, `${path}.`, depth + 1);
    }
  };
  for (const { input } of last && "call" in last ? last.call : []) add(input, "", 0);
  return [...found.values()];
}

/** The `name` of the input at this path. */
export function nameAt(path: string): string {
  return plainName(path.slice(path.lastIndexOf(".") + 1));
}

/** An argument that the operation does not declare. */
export function undeclared(path: string, types: string[] = []): Input {
  return { path, name: nameAt(path), types, required: false, schema: {} };
}

/** The first input that matches, trying the patterns in order. */
export function named(inputs: Input[], ...patterns: RegExp[]): Input | undefined {
  return patterns.flatMap((pattern) => inputs.filter(({ name }) => pattern.test(name)))[0];
}

export function takes({ types }: Input, ...wanted: string[]): boolean {
  return types.length === 0 || wanted.some((type) => types.includes(type));
}
