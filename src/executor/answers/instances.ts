import { isPlainObject } from "../../values/shapes.js";
import { TRANSPORT_FIELDS } from "./envelope.js";

/** Classes that do the talking, and hold credentials rather than data. A data class of such a name has no methods. */
const MACHINERY_CLASS = /(Client|Credentials?|Auth|Pipeline|Agent|Socket|Pool|ClientRequest)(Impl)?\d*$/;
/** The fields in which a client keeps how it connects. */
const CONFIG_FIELD = /(config|configuration|options|opts|defaults|auth|authClient|credentials?|headers|^_?api)$/i;
/** Wiring that objects which point back at their client have in common. */
const HANDLE_WIRING = new Set(["methods", "interceptors", "baseUrl", "pollIntervalMs"]);
/** In a getter's source. A model's `get assignee()` may fetch what it names. */
const MAKES_REQUEST = /\.(?:fetch|then|_?request|send)\(/;
const EMITTER_FIELDS = new Set(["_events", "_eventsCount", "_maxListeners"]);

const clients = new WeakSet<object>();
const configs = new WeakSet<object>();
const classes = new WeakMap<object, ClassFacts>();

interface ClassFacts {
  getters: Set<string>;
  hasMethods: boolean;
  isMachinery: boolean;
}

/** Keeps a client and its configuration out of every result. */
export function keepOutOfResults(client: unknown): void {
  if (!isObject(client) || clients.has(client)) return;
  clients.add(client);
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(client))) {
    if (CONFIG_FIELD.test(key) && isObject(value) && !Array.isArray(value)) configs.add(value);
  }
}

export function isMachinery(value: object): boolean {
  return clients.has(value) || configs.has(value) || (!isPlain(value) && factsOf(value).isMachinery);
}

/** The data that an object shows: its own fields and its class's getters, without functions and wiring. */
export function fieldsOf(value: object): [string, unknown][] {
  const own = ownFields(value);
  if (isPlain(value)) return own.every(holdsData) ? own : own.filter(holdsData);

  const { getters, hasMethods } = factsOf(value);
  const exposed = read(value, [...getters]).filter(([key, field]) => {
    if (!(field instanceof Promise)) return !Object.hasOwn(value, key);
    // It has started work that nobody waits for, so it is not read again.
    field.catch(() => undefined);
    getters.delete(key);
    return false;
  });
  const isHandle = own.some(([, field]) => isObject(field) && clients.has(field));
  const parent = isHandle ? own.find(([key, field]) => key === "parent" && isInstance(field))?.[1] : undefined;
  const hasPublicFace = exposed.length > 0 || own.some(([key]) => !key.startsWith("_"));

  const isWiring = ([key, field]: [string, unknown]): boolean => {
    if (EMITTER_FIELDS.has(key) || (isHandle && (HANDLE_WIRING.has(key) || field === parent))) return true;
    // What a getter shows needs no second name.
    if (exposed.some(([name, shown]) => `_${name}` === key || (isObject(field) && shown === field))) return true;
    return hasMethods && hasPublicFace && key.startsWith("_") && isObject(field);
  };
  const fields = [...own.filter((field) => !isWiring(field)), ...exposed];
  return fields.filter(([key, field]) => isData(field) && !TRANSPORT_FIELDS.includes(key));
}

/** The values of `fieldsOf`. */
export function valuesOf(value: object): unknown[] {
  try {
    if (isPlain(value)) return Object.values(value).filter(isData);
  } catch {
    // A getter has thrown, so the fields are read one by one.
  }
  return fieldsOf(value).map(([, field]) => field);
}

function ownFields(owner: object): [string, unknown][] {
  try {
    return Object.entries(owner);
  } catch {
    return read(owner, Object.keys(owner));
  }
}

function holdsData([, field]: [string, unknown]): boolean {
  return isData(field);
}

function read(owner: object, keys: string[]): [string, unknown][] {
  return keys.map((key) => {
    try {
      return [key, Reflect.get(owner, key)];
    } catch {
      return [key, "[unreadable]"];
    }
  });
}

export function isData(field: unknown): boolean {
  if (typeof field === "object") return field === null || !isMachinery(field);
  return field !== undefined && typeof field !== "function";
}

function factsOf(instance: object): ClassFacts {
  const prototype = Reflect.getPrototypeOf(instance) ?? Object.prototype;
  let facts = classes.get(prototype);
  if (facts) return facts;
  const getters = new Set<string>();
  let hasMethods = false;
  for (let at: object | null = prototype; at && Reflect.getPrototypeOf(at); at = Reflect.getPrototypeOf(at)) {
    for (const [key, member] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      if ("get" in member && !key.startsWith("_") && !MAKES_REQUEST.test(String(Reflect.get(member, "get"))))
        getters.add(key);
      hasMethods ||= typeof member.value === "function" && key !== "constructor" && !/^to(JSON|String)$/.test(key);
    }
  }
  const name = typeof prototype.constructor === "function" ? prototype.constructor.name : "";
  facts = { getters, hasMethods, isMachinery: hasMethods && MACHINERY_CLASS.test(name) };
  classes.set(prototype, facts);
  return facts;
}

function isPlain(value: object): boolean {
  return Array.isArray(value) || isPlainObject(value);
}

function isInstance(value: unknown): boolean {
  return isObject(value) && !isPlain(value);
}

function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}
