import type { Socket } from "node:net";
import { type Callable, isCallable } from "../../values/members.js";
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
export function meter(socket: Socket, passage: Passage): () => void {
  const before = socket.bytesRead;
  const check = (): void => passage.received(socket.bytesRead - before);
  socket.on("data", check);
  return () => socket.off("data", check);
}

export function asError(error: unknown): Error {
  return error instanceof Error ? error : new Error(String(error));
}
