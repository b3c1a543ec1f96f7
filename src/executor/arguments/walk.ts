import { type Native, type Schema, type SharedTypes, isAny } from "../../catalog/schema.js";
import { typeText } from "../../catalog/signature.js";
import { nearest } from "../../text/did-you-mean.js";
import { words } from "../../text/words.js";
import { isPlainObject } from "../../values/shapes.js";
import { declaredAs } from "./forms.js";
import { NATIVES } from "./natives.js";
import { COST, type Outcome, type Path, accepted, bestOf, rejected, valueText } from "./problems.js";
import { isExact, isLargeInteger, parsedAs } from "./scalars.js";

const DEEPEST = 100;
const LONGEST_TYPE = 300;
const ANY: Schema = {};
const ANY_ARRAY: Schema = { type: "array", items: ANY };
const ANY_OBJECT: Schema = { type: "object", values: ANY };

/** Validates and coerces one call's arguments in a single pass, reading shared types only as the value reaches them. */
export class Walk {
  /** Recursive unions would otherwise check the same part of the value once per branch at every level above it. */
  private readonly checked = new WeakMap<object, Map<number, Outcome>>();

  /** `large` gives the value to pass for the digits of an integer that a number cannot hold. Without it they are refused. */
  constructor(
    private readonly shared: SharedTypes,
    private readonly large?: (digits: string) => unknown,
  ) {}

  check(schema: Schema, value: unknown, path: Path): Outcome {
    if (path.length > DEEPEST) return rejected(path.slice(0, 3), "other", () => `nested over ${DEEPEST} levels deep`);
    if (schema.ref !== undefined) return this.sharedType(schema.ref, value, path);
    if (schema.anyOf) return this.union(schema, schema.anyOf, value, path);
    if (schema.native) return this.native(schema, schema.native, value, path);
    if (schema.enum) return this.literal(schema, schema.enum, value, path);
    if (isAny(schema)) return this.anything(schema, value, path);

    const direct = this.typed(schema, value, path);
    if (direct) return direct;
    if (this.large && schema.type === "number" && isLargeInteger(value) && !isAmount(path))
      return accepted(this.large(value), COST.parsed);
    const parsed = typeof value === "string" && schema.type ? parsedAs(schema.type, value) : undefined;
    const outcome = parsed === undefined ? undefined : this.typed(schema, parsed, path);
    return outcome ? { ...outcome, cost: outcome.cost + COST.parsed } : this.mismatch(schema, value, path);
  }

  /** `undefined` where the value is of another kind. */
  private typed(schema: Schema, value: unknown, path: Path): Outcome | undefined {
    switch (schema.type) {
      case "object":
        return isPlainObject(value) ? this.object(schema, value, path) : undefined;
      case "array":
        return Array.isArray(value) ? this.array(schema, value, path) : undefined;
      case "number":
        return typeof value === "number" && !Number.isNaN(value) ? exactNumber(value, path) : undefined;
      case "null":
        return value === null ? accepted(null) : undefined;
      default:
        return typeof value === schema.type ? accepted(value) : undefined;
    }
  }

  private sharedType(ref: number, value: unknown, path: Path): Outcome {
    if (typeof value !== "object" || value === null) return this.check(this.shared(ref), value, path);
    const known = this.checked.get(value) ?? new Map<number, Outcome>();
    const outcome = known.get(ref) ?? this.check(this.shared(ref), value, path);
    this.checked.set(value, known.set(ref, outcome));
    return outcome;
  }

  private union(schema: Schema, branches: Schema[], value: unknown, path: Path): Outcome {
    const best = bestOf(branches, (branch) => this.check(branch, value, path), path.length)?.outcome;
    const wrongKind = best?.problems.some((problem) => problem.path.length === path.length && problem.kind !== "other");
    return best && !wrongKind ? best : this.mismatch(schema, value, path);
  }

  private native(schema: Schema, native: Native, value: unknown, path: Path): Outcome {
    if (native === "map" || native === "set") {
      const json =
        native === "map"
          ? { ...ANY_OBJECT, values: schema.values ?? ANY }
          : { ...ANY_ARRAY, items: schema.items ?? ANY };
      const outcome = this.check(json, value, path);
      const content = outcome.value;
      const built = Array.isArray(content) ? new Set(content) : new Map(Object.entries(content ?? {}));
      return { ...outcome, value: built, cost: outcome.cost + COST.native };
    }
    const rule = NATIVES[native];
    const built = rule.build(value);
    if (built !== undefined) return accepted(built, rule.cost);
    return rejected(path, "mismatch", () => `expected ${rule.expected}, got ${valueText(value)}`);
  }

  private literal(schema: Schema, allowed: NonNullable<Schema["enum"]>, value: unknown, path: Path): Outcome {
    if (allowed.some((one) => one === value)) return accepted(value);
    const spelled = typeof value === "string" ? allowed.find((one) => parsedAs(typeof one, value) === one) : undefined;
    if (spelled !== undefined) return accepted(spelled, COST.parsed);
    return rejected(path, "literal", () => {
      const [near] = typeof value === "string" ? nearest(value, allowed.map(String)) : [];
      return `expected ${this.expected(schema)}, got ${valueText(value)}${near ? ` (did you mean "${near}"?)` : ""}`;
    });
  }

  private anything(schema: Schema, value: unknown, path: Path): Outcome {
    if (Array.isArray(value)) return this.array(ANY_ARRAY, value, path);
    if (isPlainObject(value)) return this.object({ ...ANY_OBJECT, refused: schema.refused }, value, path);
    if (typeof value === "function") return rejected(path, "mismatch", () => "expected data, got a function");
    return typeof value === "number" ? exactNumber(value, path) : accepted(value);
  }

  private array(schema: Schema, items: unknown[], path: Path): Outcome {
    const { prefixItems = [], minItems = 0 } = schema;
    const rest = schema.items ?? (schema.prefixItems ? undefined : ANY);
    if (items.length < minItems || (!rest && items.length > prefixItems.length)) {
      const bound = items.length < minItems ? `at least ${minItems}` : `at most ${prefixItems.length}`;
      return rejected(path, "other", () => `expected ${bound} items, got ${items.length}`);
    }
    const whole = accepted(undefined);
    whole.value = items.map((item, at) =>
      absorb(whole, this.check(prefixItems[at] ?? rest ?? ANY, item, [...path, at])),
    );
    return whole;
  }

  private object(schema: Schema, given: Record<string, unknown>, path: Path): Outcome {
    const { properties = {}, required = [] } = schema;
    const built: Record<string, unknown> = {};
    const whole = accepted(built);
    const present = new Set<string>();
    for (const [spelling, value] of Object.entries(given)) {
      if (value === undefined) continue;
      const isKnown = schema.values ?? own(properties, spelling) ?? own(schema.refused ?? {}, spelling);
      const key =
        isKnown || spelling === "__proto__" ? spelling : (declaredAs(spelling, Object.keys(properties)) ?? spelling);
      if (present.has(key))
        absorb(
          whole,
          rejected([...path, spelling], "other", () => `"${key}" is given twice, in two spellings`),
        );
      if (key !== spelling) whole.cost += COST.respelled;
      present.add(key);
      const declared = own(properties, key);
      const inner = declared ?? schema.values;
      const refusal =
        key === "__proto__" || (key === "constructor" && isPlainObject(value) && "prototype" in value)
          ? "it is never data"
          : own(schema.refused ?? {}, key);
      if (refusal !== undefined || !inner) {
        absorb(
          whole,
          rejected([...path, key], "other", () => unwantedText(key, refusal, Object.keys(properties))),
        );
        continue;
      }
      const outcome = this.check(inner, value, [...path, key]);
      if (value === null && declared && outcome.problems.length > 0 && !required.includes(key)) {
        whole.cost += COST.nullDropped;
      } else if (value === null && !declared && outcome.problems.length > 0) {
        // In a map, null is how a service is told to remove an entry, though few types say so.
        built[key] = null;
        whole.cost += COST.parsed;
      } else {
        built[key] = absorb(whole, outcome);
      }
    }
    for (const key of required) {
      if (present.has(key)) continue;
      const text = (): string => `required, but missing (expected ${this.expected(own(properties, key) ?? ANY)})`;
      absorb(whole, rejected([...path, key], "other", text));
    }
    return whole;
  }

  private mismatch(schema: Schema, value: unknown, path: Path): Outcome {
    return rejected(path, "mismatch", () => `expected ${this.expected(schema)}, got ${valueText(value)}`);
  }

  private expected(schema: Schema): string {
    const text = typeText(schema, this.shared);
    return text.length > LONGEST_TYPE ? `${text.slice(0, LONGEST_TYPE)}…` : text;
  }
}

/** Why a key may not be sent. */
export function unwantedText(key: string, refusal: string | undefined, known: string[]): string {
  if (refusal !== undefined) return `refused: ${refusal}`;
  const [near] = nearest(key, known);
  if (near) return `unknown key (did you mean "${near}"?)`;
  if (known.length === 0) return "unknown key (none is accepted here)";
  return `unknown key (the keys are ${known.slice(0, 20).join(", ")}${known.length > 20 ? ", …" : ""})`;
}

export function own<T>(record: Record<string, T>, key: string): T | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

/** An SDK passes an id on as it is, but may do sums with an amount. */
function isAmount(path: Path): boolean {
  const name = path.findLast((part) => typeof part === "string") ?? "";
  return /^(?:count|amount|total|quantity|size|length|limit|price|max|min)$/.test(words(name).at(-1) ?? "");
}

function exactNumber(value: number, path: Path): Outcome {
  return isExact(value)
    ? accepted(value)
    : rejected(path, "other", () => "this number is too large to be exact; an id can be a string of digits");
}

/** Adds a part's cost and problems to the whole, and returns its value. */
function absorb(whole: Outcome, part: Outcome): unknown {
  whole.cost += part.cost;
  for (const problem of part.problems) whole.problems.push(problem);
  return part.value;
}
