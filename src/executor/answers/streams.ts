import { Readable } from "node:stream";
import { isCallable, property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";

/** Any kind of stream, read one chunk at a time. */
export interface OpenStream {
  next(): Promise<{ done: boolean; value: unknown }>;
  close(): void;
  /** Whether a string is a piece of one text, as in a stream, or an item, as from a generator. */
  joinsText: boolean;
}

export function isFetchResponse(value: unknown): value is Record<string, unknown> & { status: number } {
  return isRecord(value) && typeof value.status === "number" && has(value, "arrayBuffer");
}

export function isBlob(value: unknown): boolean {
  return has(value, "arrayBuffer") && has(value, "stream") && typeof property(value, "size") === "number";
}

/** A list that can also be iterated shows its first page, so it does not count. */
export function isStream(value: unknown): boolean {
  if (has(value, Symbol.asyncIterator)) return !Array.isArray(value) && !Array.isArray(property(value, "data"));
  return has(value, "getReader") || (has(value, "pipe") && has(value, "on"));
}

export function openStream(value: unknown): OpenStream | undefined {
  if (isBlob(value)) return openStream(run(value, "stream"));
  if (!isStream(value)) return undefined;
  if (has(value, "getReader")) {
    const reader = run(value, "getReader");
    return { next: () => step(reader, "read"), close: () => quietly(reader, "cancel"), joinsText: true };
  }
  const isNodeStream = has(value, "pipe") && has(value, "on");
  // An error that comes once the reading has stopped would otherwise end the process.
  if (isNodeStream) run(value, "on", "error", () => {});
  const iterable = has(value, Symbol.asyncIterator) ? value : run(new Readable({ objectMode: true }), "wrap", value);
  const iterator = run(iterable, Symbol.asyncIterator);
  const close = (): void => {
    quietly(iterator, "return");
    // `return` waits behind a read that may never end.
    quietly(value, "destroy");
    quietly(property(value, "controller"), "abort");
  };
  return { next: () => step(iterator, "next"), close, joinsText: isNodeStream };
}

async function step(reader: unknown, method: string): Promise<{ done: boolean; value: unknown }> {
  const result = await run(reader, method);
  return { done: Boolean(property(result, "done")), value: property(result, "value") };
}

function has(owner: unknown, method: PropertyKey): boolean {
  return isCallable(property(owner, method));
}

function run(owner: unknown, name: PropertyKey, ...parameters: unknown[]): unknown {
  const method = property(owner, name);
  return isCallable(method) ? method.apply(owner, parameters) : undefined;
}

function quietly(owner: unknown, method: string): void {
  new Promise((resolve) => resolve(run(owner, method))).catch(() => {});
}
