// The arguments that are parts of a builder, as calls of its methods.
import type { Builder, Form, Part } from "../../catalog/operation.js";
import { isPlainObject } from "../../values/shapes.js";
import { argumentNames } from "./forms.js";
import type { Problem } from "./problems.js";
import { own } from "./walk.js";

export interface PartCall {
  method: string;
  form: Form;
  arguments: Record<string, unknown>;
}

/** In the order given, except that a part after which the builder takes no others comes last. */
export function partCalls(builder: Builder | undefined, args: Record<string, unknown>): PartCall[] {
  const given = Object.entries(args).flatMap(([name, value]) => {
    const part = own(builder?.parts ?? {}, name);
    return part ? [{ part, value }] : [];
  });
  return given
    .sort((a, b) => Number(a.part.ends ?? false) - Number(b.part.ends ?? false))
    .flatMap(({ part, value }) => callsOf(part, value));
}

function callsOf(part: Part, value: unknown): PartCall[] {
  const { method, forms, bare } = part;
  const plain = forms.find(({ input }) => !input.required?.length);
  if (plain && typeof value === "boolean" && !part.takesFlag)
    return value ? [{ method, form: plain, arguments: {} }] : [];
  if (!bare && Array.isArray(value)) return value.flatMap((one) => callsOf(part, one));
  if (!bare && isPlainObject(value)) {
    const fits = ({ input }: Form): boolean =>
      Object.keys(value).every((key) => own(input.properties ?? {}, key)) &&
      (input.required ?? []).every((key) => Object.hasOwn(value, key));
    return [callOf(method, forms.find(fits), value)];
  }
  const keyOf = (form: Form): string | undefined => (bare ? argumentNames([form])[0] : onlyRequired(form));
  const spreads = ({ parameters }: Form): boolean => parameters.some(({ kind }) => kind === "rest");
  const takers = forms.filter((form) => keyOf(form) !== undefined);
  const form = takers.find((one) => !spreads(one)) ?? takers[0];
  return [callOf(method, form, { [(form && keyOf(form)) ?? ""]: value })];
}

function onlyRequired({ input: { required = [] } }: Form): string | undefined {
  return required.length === 1 ? required[0] : undefined;
}

/** A filter that was dropped would widen the call, so a part that fits no form stops it. */
function callOf(method: string, form: Form | undefined, args: Record<string, unknown>): PartCall {
  if (!form) throw new Error(`No form of the builder's ${method} takes these arguments. Nothing was sent.`);
  return { method, form, arguments: args };
}

/** Why the builder would run half built. An empty filter, such as `prefix: ""` or `match: {}`, selects everything. */
export function missingParts(builder: Builder | undefined, args: Record<string, unknown>): Problem[] {
  const { content = [], target = [] } = builder?.needs ?? {};
  const isEmpty = (value: unknown): boolean =>
    value == null ||
    value === false ||
    value === "" ||
    (value instanceof Uint8Array && value.length === 0) ||
    (Array.isArray(value) && value.every(isEmpty)) ||
    (isPlainObject(value) && Object.keys(value).length === 0);
  const lacks = (names: string[], isAbsent: (value: unknown) => boolean, what: string): Problem[] => {
    if (names.length === 0 || !names.every((name) => isAbsent(own(args, name)))) return [];
    return [{ path: [], kind: "other", text: () => `nothing says ${what}: give one of ${names.join(", ")}` }];
  };
  return [
    ...lacks(content, (value) => value === undefined, "what to write"),
    ...lacks(target, isEmpty, "what it applies to"),
  ];
}
