import type { Duplex } from "node:stream";
import { type Callable, isCallable, property } from "../../values/members.js";
import type { Passage } from "../passage.js";

/** Puts `replacement` in front of one object's method. Its class is left alone. */
export function intercept(
  owner: object,
  name: string,
  replacement: (parameters: unknown[], original: Callable) => unknown,
): void {
  const method: unknown = Reflect.get(owner, name);
  if (!isCallable(method)) throw new Error(`This version of Node has no ${name} where the guard expects one.`);
  const original = method.bind(owner);
  const value = (...parameters: unknown[]): unknown => replacement(parameters, original);
  Object.defineProperty(owner, name, { value, configurable: true, writable: true });
}

/** Counts what arrives on a socket until the returned function is called. */
export function meter(socket: Duplex, passage: Passage): () => void {
  let bytes = 0;
  const check = (chunk: Buffer): void => passage.received((bytes += chunk.length));
  socket.on("data", check);
  return () => socket.off("data", check);
}

export function asError(error: unknown): Error {
  return error instanceof Error ? error : new Error(String(error));
}

/** Puts `around` in front of a function that others share, and returns what puts it back. A proxy keeps what hangs on it. */
export function wrap(
  owner: object,
  name: string,
  around: (parameters: unknown[], original: Callable, self: unknown) => unknown,
): () => void {
  const original = property(owner, name);
  if (!isCallable(original)) throw new Error(`This version of Node has no ${name} where the guard expects one.`);
  const wrapped = new Proxy(original, {
    apply: (_, self, parameters: unknown[]) => around(parameters, original.bind(self), self),
  });
  Reflect.set(owner, name, wrapped);
  return () => void (property(owner, name) === wrapped && Reflect.set(owner, name, original));
}
