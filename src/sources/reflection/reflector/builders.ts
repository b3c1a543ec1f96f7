// A builder runs when it is awaited, as `put(key).value(v)` does. Its parts become arguments of the call that makes it.
import { ts } from "ts-morph";
import type { Effect, Form, Operation, Part } from "../../../catalog/operation.js";
import type { Schema } from "../../../catalog/schema.js";
import { isHarmlessForm, isOfferedPart, neededParts } from "../../../safety/guards/builder-parts.js";
import type { InputContext } from "./inputs/arguments.js";
import { readForms } from "./inputs/forms.js";
import { unionOf } from "./inputs/unions.js";
import { notesOf } from "./types/docs.js";
import { branches, hasMember, isHidden, isStream, isThenable, kindOf, platformName } from "./types/inspect.js";

/** A method of a builder that gives the builder back. It has no forms if JSON cannot call it. */
interface Link {
  symbol: ts.Symbol;
  forms: Form[];
  ends: boolean;
}

const knownLinks = { read: new WeakMap<ts.Type, Link[]>(), write: new WeakMap<ts.Type, Link[]>() };

/** The operation with its builder's parts, if it returns one, or the reason that it could only run half built. */
export function withBuilder(
  operation: Operation,
  signatures: readonly ts.Signature[],
  context: InputContext,
): Operation | string {
  const { checker } = context;
  const [builder] = signatures.flatMap((signature) => buildersIn(signature.getReturnType(), checker));
  const last = operation.steps.at(-1);
  if (!builder || !last || !("call" in last) || !context.remote) return operation;

  const { effect } = operation;
  const method = { name: context.method, effect, held: !operation.inferred };
  const forms = operation.steps.flatMap((step) => ("call" in step ? step.call : []));
  const taken = new Set(forms.flatMap(({ input }) => Object.keys(input.properties ?? {})));
  const links = linksOf(builder, effect, context).filter(({ symbol }) => isOfferedPart(symbol.name, method));
  const parts: Record<string, Part> = {};
  const schemas: Record<string, Schema> = {};
  for (const { symbol, forms: all, ends } of links) {
    const { name } = symbol;
    const usable = all.filter((form) => isHarmlessForm(form, method));
    if (usable.length === 0) continue;
    const key = taken.has(name) ? `with${name.charAt(0).toUpperCase()}${name.slice(1)}` : name;
    const part = partOf(name, usable, ends);
    parts[key] = { ...part, forms: usable.map(withoutTypes) };
    schemas[key] = { ...schemaOf(part), description: notesOf(symbol, checker).description?.split(/(?<=\.)\s/, 1)[0] };
  }

  const unusable = links.filter(({ forms }) => forms.length === 0).map(({ symbol }) => symbol.name);
  const needs = neededParts(method, { own: last.call, chain: forms, parts, unusable });
  const groups = [needs.content, needs.target].filter((group) => group !== undefined);
  if (groups.some((group) => group.length === 0)) return "returns a builder that JSON cannot complete";
  if (Object.keys(parts).length === 0) return operation;
  const required = needs.content?.length === 1 ? needs.content : [];
  const call = last.call.map(({ input, parameters }) => ({
    parameters,
    input: {
      ...input,
      properties: { ...input.properties, ...schemas },
      required: [...(input.required ?? []), ...required],
    },
  }));
  const notes = groups
    .filter((group) => group !== required)
    .map((group) => `Give at least one of: ${group.join(", ")}.`);
  return {
    ...operation,
    description: [operation.description, ...notes].filter(Boolean).join("\n\n"),
    steps: operation.steps.with(-1, { call }),
    builder: { parts, needs },
  };
}

/** As declared, and not as instantiated, so that one reading serves every method that returns it. */
function buildersIn(returned: ts.Type, checker: ts.TypeChecker): ts.Type[] {
  return (
    branches(returned, checker)
      .filter((type) => isThenable(type) && !platformName(type) && !isStream(type))
      .map((type) => {
        const symbol = type.getSymbol();
        const isNamed = symbol && symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface);
        return isNamed ? checker.getDeclaredTypeOfSymbol(symbol) : type;
      })
      // A promise library's `then` gives its own kind. The parts of an HTTP library's request are all plumbing.
      .filter((type) => !returnsOwnKind(type, "then", checker) && !hasMember(type, "redirects"))
  );
}

function returnsOwnKind(type: ts.Type, name: string, checker: ts.TypeChecker): boolean {
  const member = type.getProperty(name);
  const signatures = member ? checker.getTypeOfSymbol(member).getCallSignatures() : [];
  return signatures.some((one) => branches(one.getReturnType(), checker).some((made) => kindOf(made) === kindOf(type)));
}

function linksOf(builder: ts.Type, effect: Effect, context: InputContext): Link[] {
  const { checker } = context;
  const known = knownLinks[effect === "read" ? "read" : "write"];
  const isNarrower = (made: ts.Type): boolean => made.getProperties().every(({ name }) => hasMember(builder, name));
  const read = (symbol: ts.Symbol): Link[] => {
    if (isHidden(symbol) || symbol.name.startsWith("_")) return [];
    const signatures = checker
      .getTypeOfSymbol(symbol)
      .getCallSignatures()
      .filter((one) => buildersIn(one.getReturnType(), checker).some(isNarrower));
    if (signatures.length === 0) return [];
    const own = { ...context, method: symbol.name, reading: effect === "read" };
    const forms = readForms(signatures, { name: symbol.name, taken: new Set(), last: true }, own);
    const ends = !returnsOwnKind(builder, symbol.name, checker);
    return [{ symbol, forms: typeof forms === "string" ? [] : forms, ends }];
  };
  const links = known.get(builder) ?? builder.getProperties().flatMap(read);
  known.set(builder, links);
  return links;
}

function partOf(method: string, forms: Form[], ends: boolean): Part {
  const keys = new Set(forms.flatMap(({ input }) => Object.keys(input.properties ?? {})));
  const isSingle = forms.every(({ input }) => Object.keys(input.properties ?? {}).length <= 1);
  const isPositional = forms.every(({ parameters }) =>
    parameters.every((one) => one.kind !== "object" || !one.keys[0]),
  );
  const bare = keys.size > 0 && isSingle && isPositional;
  const types = forms.flatMap(({ input }) => Object.values(input.properties ?? {})).flatMap((one) => one.anyOf ?? one);
  const takesFlag = bare && types.some(({ type }) => type === "boolean");
  return { method, forms, ends: ends || undefined, bare: bare || undefined, takesFlag: takesFlag || undefined };
}

/** `true` for a part that needs nothing, the value for one that needs one, and otherwise its arguments by name. */
function schemaOf({ forms, bare }: Part): Schema {
  const inputs = forms.map(({ input }) => input);
  const flag: Schema[] = inputs.some(({ required }) => !required?.length) ? [{ type: "boolean" }] : [];
  const values = (input: Schema, keys: string[]): Schema[] =>
    keys.flatMap((key) => input.properties?.[key] ?? []).map(({ opaque, description, ...schema }) => schema);
  if (bare) return unionOf([...flag, ...inputs.flatMap((one) => values(one, Object.keys(one.properties ?? {})))]) ?? {};
  const scalars = inputs
    .flatMap((input) => (input.required?.length === 1 ? values(input, input.required) : []))
    .filter(({ type }) => type === "string" || type === "number");
  const named = inputs.filter(({ properties = {} }) => Object.keys(properties).length > 0);
  const repeatable = unionOf(named.filter(({ required }) => required?.length));
  return (
    unionOf([...flag, ...scalars, ...named, ...(repeatable ? [{ type: "array" as const, items: repeatable }] : [])]) ??
    {}
  );
}

/** The operation's input holds the types. To call a part, the names are enough. */
function withoutTypes({ input, parameters }: Form): Form {
  const properties = Object.fromEntries(Object.keys(input.properties ?? {}).map((key) => [key, {}]));
  return { input: { type: "object", properties, required: input.required }, parameters };
}
