import type { Json } from "../../catalog/schema.js";
import { isCallable, property } from "../clients/find-export.js";

const DEEPEST = 200;
/** Objects that share their parts can unfold into far more JSON than they take in memory. */
const MOST_OBJECTS = 2_000_000;

/** Any value as JSON. What JSON cannot hold is named in brackets. `standIns` gives values to show in place of others. */
export function toJson(root: unknown, standIns?: WeakMap<object, unknown>): Json {
  const ancestors = new Set<object>();
  let objects = 0;

  function convert(value: unknown): Json {
    if (typeof value === "string" || typeof value === "boolean") return value;
    if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
    if (typeof value === "bigint" || typeof value === "symbol") return value.toString();
    if (typeof value === "function") return "[function]";
    if (typeof value !== "object" || value === null) return null;
    if (ancestors.has(value)) return "[circular]";
    if (ancestors.size >= DEEPEST || ++objects > MOST_OBJECTS) return "[too large]";
    ancestors.add(value);
    try {
      return Array.isArray(value) ? Array.from(value, convert) : instance(value);
    } catch {
      return "[unreadable]";
    } finally {
      ancestors.delete(value);
    }
  }

  function instance(value: object): Json {
    const plain = standIns?.get(value) ?? plainForm(value);
    if (plain !== value) return convert(plain);
    const json: Record<string, Json> = {};
    for (const key of Object.keys(value)) {
      const field = property(value, key);
      if (field === undefined || typeof field === "function") continue;
      if (key === "__proto__") Object.defineProperty(json, key, { value: convert(field), enumerable: true });
      else json[key] = convert(field);
    }
    return json;
  }

  return convert(root);
}

/** A stand-in for an object whose own fields do not show its content; otherwise the object itself. */
function plainForm(value: object): unknown {
  if (Object.getPrototypeOf(value) !== Object.prototype) {
    if (value instanceof Date) return Number.isNaN(value.getTime()) ? "Invalid Date" : value.toISOString();
    if (value instanceof Uint8Array) return { base64: Buffer.from(value).toString("base64") };
    if (value instanceof ArrayBuffer) return { base64: Buffer.from(value).toString("base64") };
    if (value instanceof RegExp || value instanceof URLSearchParams) return value.toString();
    if (value instanceof Set) return [...value];
    if (value instanceof Map) return mapForm(value);
    if (value instanceof Error) return { ...value, name: value.name, message: value.message };
    if (value instanceof Promise) return "[promise]";
  }
  if (Symbol.asyncIterator in value && !Array.isArray(property(value, "data"))) return "[stream]";
  const toJSON = property(value, "toJSON");
  return isCallable(toJSON) ? toJSON.call(value) : value;
}

function mapForm(map: Map<unknown, unknown>): unknown {
  const entries = [...map];
  return entries.every(([key]) => typeof key === "string") ? Object.fromEntries(entries) : entries;
}
