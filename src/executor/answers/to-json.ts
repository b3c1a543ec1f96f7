import type { Json } from "../../catalog/schema.js";
import { isCallable, property } from "../../values/members.js";
import { isPlainObject } from "../../values/shapes.js";
import { bytesOf, contentOf, cutText } from "./content.js";
import { fieldsOf, isData, isMachinery } from "./instances.js";
import { isBlob, isStream } from "./streams.js";

const DEEPEST = 200;
/** Objects that share their parts can unfold into far more JSON than they take in memory. */
const MOST_CHARS = 64_000_000;
/** What a value is charged besides its text, which bounds the number of small ones. */
const CHARS_PER_VALUE = 16;
/** Once the room is used up, short fields are still kept: they are the ids and tokens beside a large one. */
const SHORT_TEXT = 1000;
const SPARE_FIELDS = 100;

/** Any value as JSON. What JSON cannot hold is named in brackets. `standIns` gives values to show in place of others. */
export function toJson(root: unknown, standIns?: WeakMap<object, unknown>): Json {
  return convert(root, MOST_CHARS, standIns).json;
}

/** As `toJson`, but it stops at about `room` characters, and says whether it had to. */
export function convert(
  root: unknown,
  room: number,
  standIns?: WeakMap<object, unknown>,
): { json: Json; cut: boolean } {
  const ancestors = new Set<object>();
  let left = room;
  let cut = false;

  function any(value: unknown): Json {
    left -= CHARS_PER_VALUE;
    if (typeof value === "string") return text(value);
    if (typeof value === "boolean") return value;
    if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
    if (typeof value === "bigint" || typeof value === "symbol") return value.toString();
    if (typeof value === "function") return "[function]";
    if (typeof value !== "object" || value === null) return null;
    if (ancestors.has(value)) return "[circular]";
    if (ancestors.size >= DEEPEST || left < 0) {
      cut = true;
      return "[too large]";
    }
    ancestors.add(value);
    try {
      return Array.isArray(value) ? list(value) : object(value);
    } catch {
      return "[unreadable]";
    } finally {
      ancestors.delete(value);
    }
  }

  function text(value: string): string {
    const most = Math.max(left, SHORT_TEXT);
    left -= value.length;
    cut ||= value.length > most;
    return cutText(value, most);
  }

  function list(items: Iterable<unknown>): Json {
    const json: Json[] = [];
    for (const item of items) {
      if (left < 0) {
        cut = true;
        break;
      }
      json.push(any(item));
    }
    return json;
  }

  function object(value: object): Json {
    if (standIns?.has(value)) return any(standIns.get(value));
    if (isMachinery(value)) return "[client]";
    if (!isPlainObject(value)) {
      const json = builtIn(value);
      if (json !== undefined) return json;
    }
    if (isStream(value)) return "[stream]";
    const toJSON = property(value, "toJSON");
    const plain = isCallable(toJSON) ? toJSON.call(value) : value;
    if (plain !== value) return any(plain);
    return (isPlainObject(value) && copied(value)) || record(fieldsOf(value));
  }

  /** A copy made by spreading keeps V8's fast layout, and is several times quicker to walk and to serialise. */
  function copied(value: Record<string, unknown>): Json | undefined {
    const copy = shallowCopy(value);
    if (!copy) return undefined;
    let spare = SPARE_FIELDS;
    for (const key of Object.keys(copy)) {
      const field = copy[key];
      if (left < 0 && spare-- <= 0) cut = true;
      if (spare < 0 || !isData(field)) {
        delete copy[key];
        continue;
      }
      left -= key.length;
      const json = any(field);
      if (json !== field) copy[key] = json;
    }
    return copy as Json;
  }

  function record(fields: Iterable<[unknown, unknown]>): Json {
    const json: Record<string, Json> = {};
    let spare = SPARE_FIELDS;
    for (const [name, field] of fields) {
      if (left < 0 && spare-- === 0) {
        cut = true;
        break;
      }
      const key = String(name);
      left -= key.length;
      if (key === "__proto__") Object.defineProperty(json, key, { value: any(field), enumerable: true });
      else json[key] = any(field);
    }
    return json;
  }

  /** `undefined` for an object whose fields show its content. */
  function builtIn(value: object): Json | undefined {
    if (value instanceof Date) return Number.isNaN(value.getTime()) ? "Invalid Date" : value.toISOString();
    const bytes = bytesOf(value);
    if (bytes) {
      const whole = bytes.length <= left;
      cut ||= !whole;
      return any(contentOf(bytes.subarray(0, Math.max(left, 0)), whole));
    }
    if (value instanceof RegExp || value instanceof URLSearchParams) return text(value.toString());
    if (value instanceof Map) return hasTextKeys(value) ? record(value) : list(value);
    if (value instanceof Headers) return record(value);
    if (value instanceof Error) return record(errorFields(value));
    if (value instanceof Promise) return "[promise]";
    if (value instanceof String || value instanceof Number || value instanceof Boolean) return any(value.valueOf());
    if (isBlob(value)) return "[blob]";
    return (value instanceof Set || ArrayBuffer.isView(value)) && isIterable(value) ? list(value) : undefined;
  }

  return { json: any(root), cut };
}

/** `undefined` where a getter throws, or a symbol would come along. */
function shallowCopy(value: Record<string, unknown>): Record<string, unknown> | undefined {
  try {
    return Object.getOwnPropertySymbols(value).length > 0 ? undefined : { ...value };
  } catch {
    return undefined;
  }
}

/** An HTTP client's error holds its request, credential and all. */
function errorFields(error: Error): [string, unknown][] {
  const own = fieldsOf(error).filter(([key]) => !["config", "request", "response", "options"].includes(key));
  return [...own, ["name", error.name], ["message", error.message]];
}

function hasTextKeys(map: Map<unknown, unknown>): boolean {
  for (const key of map.keys()) if (typeof key !== "string") return false;
  return true;
}

function isIterable(value: object): value is Iterable<unknown> {
  return Symbol.iterator in value;
}
