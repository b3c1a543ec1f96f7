import { withoutOwnRetries } from "../../../auth/own-retries.js";
import type { ClientOption, ClientParameter, ClientSpec } from "../../../catalog/operation.js";
import { words } from "../../../text/words.js";
import { isRecord } from "../../../values/shapes.js";

interface Binding {
  signature: ClientParameter[];
  values: unknown[];
  /** Required parameters that no option fills. */
  missing: string[];
  /** Options that have nowhere to go. */
  stray: string[];
  /** How many options the signature declares. */
  declared: number;
}

/** The constructor's parameters: options are bound by name, and the rest joins its options object. */
export function bindOptions(client: ClientSpec, options: Readonly<Record<string, unknown>>): unknown[] {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const faults = (binding: Binding): number => binding.missing.length + binding.stray.length;
  const hasBag = ({ signature }: Binding): number => Number(signature.some(isBag));
  const [best = bind([], given)] = client.signatures
    .map((signature) => bind(signature, given))
    .sort((a, b) => faults(a) - faults(b) || b.declared - a.declared || hasBag(b) - hasBag(a));
  if (best.missing.length > 0) throw new Error(`it needs ${best.missing.join(" and ")}`);
  if (best.stray.length > 0) {
    const names = [...new Set(client.signatures.flat().map((parameter) => parameter.name))];
    throw new Error(`it has no parameter named ${best.stray.join(" or ")} (it takes ${names.join(", ") || "none"})`);
  }
  const values = best.signature.map((parameter, at) => withoutOwnRetries(best.values[at], parameter, client));
  while (values.length > 0 && values.at(-1) === undefined) values.pop();
  return values;
}

function bind(signature: ClientParameter[], given: [string, unknown][]): Binding {
  const named = new Map<ClientOption, unknown>();
  const rest: [string, unknown][] = [];
  for (const [name, value] of given) {
    const parameter = declaredAs(name, signature);
    // In `new Client(auth: {auth: string})`, a string is meant for the property.
    const meantInside = parameter && !isRecord(value) && declaredAs(name, parameter.properties ?? []);
    if (parameter && !meantInside) named.set(parameter, converted(value, parameter));
    else rest.push([name, value]);
  }

  let declared = named.size;
  const stray: string[] = [];
  const bags = signature.filter((parameter) => isBag(parameter) && isRecord(named.get(parameter) ?? {}));
  for (const [name, value] of rest) {
    const home = bags.find((bag) => declaredAs(name, bag.properties ?? []));
    const bag = home ?? bags.findLast(({ accepts }) => accepts.includes("object")) ?? bags.at(-1);
    if (home) declared++;
    if (bag) named.set(bag, Object.assign({}, named.get(bag), converted({ [name]: value }, bag)));
    else stray.push(name);
  }

  const unfilled = signature.filter((parameter) => !parameter.optional && !named.has(parameter));
  for (const parameter of unfilled) if (isBag(parameter)) named.set(parameter, {});
  const missing = unfilled.filter((parameter) => !named.has(parameter) && !parameter.accepts.includes("any"));
  return {
    signature,
    values: signature.map((one) => named.get(one)),
    missing: missing.map((one) => one.name),
    stray,
    declared,
  };
}

function isBag({ name, accepts }: ClientParameter): boolean {
  return accepts.includes("object") || (accepts.includes("any") && /opt|conf|setting|param|arg/i.test(name));
}

function declaredAs(name: string, among: ClientOption[]): ClientOption | undefined {
  return among.find((one) => one.name === name) ?? among.find((one) => words(one.name).join("_") === name);
}

/** `${PORT}` always gives a string, so strings become what the option accepts. */
export function converted(value: unknown, { accepts, properties }: ClientOption): unknown {
  if (isRecord(value) && Object.getPrototypeOf(value) === Object.prototype && properties) {
    return Object.fromEntries(
      Object.entries(value).map(([name, inner]) => {
        const option = declaredAs(name, properties);
        return option ? [option.name, converted(inner, option)] : [name, inner];
      }),
    );
  }
  if (accepts.includes("any")) return value;
  if (accepts.includes("string")) return typeof value === "number" && !accepts.includes("number") ? `${value}` : value;
  if (typeof value !== "string") return value;
  if (accepts.includes("boolean") && /^(true|false)$/i.test(value)) return value.toLowerCase() === "true";
  return accepts.includes("number") && value.trim() && Number.isFinite(Number(value)) ? Number(value) : value;
}
