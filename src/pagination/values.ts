// Reading an SDK's answer, about which nothing is known until it is narrowed.
import type { ResultShape } from "../catalog/result-shape.js";

export function member(value: unknown, key: string | symbol): unknown {
  return typeof value === "object" && value !== null ? Reflect.get(value, key) : undefined;
}

/** The value at a dotted path. A key that has a dot of its own, such as `@odata.nextLink`, is found too. */
export function valueAt(value: unknown, path: string | undefined): unknown {
  if (path === undefined) return undefined;
  const dot = path.indexOf(".");
  const whole = member(value, path);
  if (whole !== undefined || dot < 0) return whole;
  return valueAt(member(value, path.slice(0, dot)), path.slice(dot + 1));
}

/** A count, which some services send as text. */
export function numberAt(value: unknown, path: string | undefined): number | undefined {
  const found = valueAt(value, path);
  if (typeof found === "string" && /^\d+$/.test(found)) return Number(found);
  return typeof found === "number" ? found : undefined;
}

/** The first of these methods that the value has, bound to it. */
export function methodOf(
  value: unknown,
  ...names: (string | symbol)[]
): ((...parameters: unknown[]) => unknown) | undefined {
  const method = names.map((name) => member(value, name)).find((one) => typeof one === "function");
  return method && ((...parameters): unknown => Reflect.apply(method, value, parameters));
}

/** A value's shape, so that the rules that read types can read a response too. */
export function shapeOfValue(value: unknown): ResultShape {
  const kind = kindOf(value);
  const entries = (): [string, unknown][] => (kind === "object" ? Object.entries(value ?? {}) : []);
  return {
    kind,
    fields: () => new Map(entries().map(([key, field]) => [key, shapeOfValue(field)])),
    methods: () => [],
    item: () => (Array.isArray(value) && value.length > 0 ? shapeOfValue(value[0]) : undefined),
    elements: () => [],
    iterates: () => false,
  };
}

function kindOf(value: unknown): ResultShape["kind"] {
  const type = typeof value;
  if (type === "string" || type === "number" || type === "boolean") return type;
  if (Array.isArray(value)) return "array";
  if (ArrayBuffer.isView(value)) return "binary";
  return type === "object" && value !== null ? "object" : "void";
}
