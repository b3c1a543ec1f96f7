// Finds methods on live objects. It reads no types and no catalog.
import { EventEmitter } from "node:events";

/** Stands for every name and id. Twilio insists on this form for an account. */
export const SAMPLE_ID = `AC${"0".repeat(32)}`;

const PLATFORM = new Set([Object.prototype, Function.prototype, EventEmitter.prototype, Array.prototype]);
const FUNCTION_PARTS = new Set(["constructor", "prototype", "arguments", "caller"]);

/** The names of an object's own and inherited members, less the platform's and those that start with `_`. */
export function memberNames(owner) {
  const names = new Set();
  for (let level = owner; level && !PLATFORM.has(level); level = Object.getPrototypeOf(level)) {
    for (const name of Object.getOwnPropertyNames(level)) names.add(name);
  }
  return [...names].filter((name) => !name.startsWith("_") && !FUNCTION_PARTS.has(name));
}

/** An object's methods, each as `{path, owner, name}`. */
export function methodsOf(owner, path = "", names = memberNames(owner)) {
  return names
    .filter((name) => typeof owner[name] === "function")
    .map((name) => ({ path: path ? `${path}.${name}` : name, owner, name }));
}

/** The methods of `owner`, and of every object under it that `isGroup(value, name)` accepts. */
export function methodsUnder(owner, isGroup, path = "", above = []) {
  const nested = memberNames(owner).flatMap((name) => {
    const value = owner[name];
    if (!value || typeof value !== "object" || above.includes(value) || !isGroup(value, name)) return [];
    return methodsUnder(value, isGroup, path ? `${path}.${name}` : name, [...above, owner]);
  });
  return [...methodsOf(owner, path), ...nested];
}

const numbers = new Map();
const numberOf = (value) => numbers.get(value) ?? numbers.set(value, numbers.size).get(value);

/** Equal for two paths to the same function on objects of the same class. */
export function sameFunction({ owner, name }) {
  return `${numberOf(Object.getPrototypeOf(owner) ?? Object.prototype)} ${numberOf(owner[name])}`;
}
