import type { Form, Parameter } from "../../catalog/operation.js";
import type { NodeCallback } from "../../values/via-callback.js";
import { own } from "./walk.js";

/** What the executor supplies and an agent cannot. */
export interface Plumbing {
  signal: AbortSignal;
  callback?: NodeCallback;
}

export function answersByCallback({ parameters }: Form): boolean {
  return parameters.some((one) => one.kind === "callback" || (one.kind === "object" && one.controls?.callback));
}

/** The values to pass to the method, in order. */
export function bindParameters(form: Form, args: Record<string, unknown>, plumbing: Plumbing): unknown[] {
  const values = form.parameters.flatMap((parameter) => valuesOf(parameter, args, plumbing));
  while (values.length > 0 && values.at(-1) === undefined) values.pop();
  return values;
}

function valuesOf(parameter: Parameter, args: Record<string, unknown>, plumbing: Plumbing): unknown[] {
  switch (parameter.kind) {
    case "value": {
      const value = own(args, parameter.key);
      return [parameter.preset ? Object.assign({}, value, parameter.preset) : value];
    }
    case "rest": {
      const items = own(args, parameter.key);
      return Array.isArray(items) ? items : [];
    }
    case "object": {
      const entries = parameter.keys.filter((key) => Object.hasOwn(args, key)).map((key) => [key, args[key]]);
      const { signal, callback, retries } = parameter.controls ?? {};
      if (signal) entries.push([signal, plumbing.signal]);
      // The executor retries reads itself, so that each try is counted, and a write must not be retried at all.
      if (retries) entries.push([retries, 0]);
      if (callback) entries.push([callback, plumbing.callback]);
      entries.push(...Object.entries(parameter.preset ?? {}));
      return [parameter.optional && entries.length === 0 ? undefined : Object.fromEntries(entries)];
    }
    case "callback":
      return [
        parameter.resultOnly
          ? (...results: unknown[]): void => plumbing.callback?.(null, ...results)
          : plumbing.callback,
      ];
    case "signal":
      return [plumbing.signal];
    case "constant":
      return [parameter.value];
    case "omitted":
      return [undefined];
  }
}
