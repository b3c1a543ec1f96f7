// The answer hands out one item at a time: a generator, an async iterable or a database cursor.
import pTimeout from "p-timeout";
import type { Pages } from "../page.js";
import { member, methodOf } from "../values.js";

/** A generator that is waiting for its next item cannot close until it has one. */
const CLOSING_MS = 250;

export interface OpenIterator {
  /** Nothing at the end. */
  next: () => Promise<{ value: unknown } | undefined>;
  close: () => Promise<void>;
}

export function isIterator(answer: unknown): boolean {
  if (Array.isArray(answer)) return false;
  // A stream of bytes is read as one value, and a Set or a Map is whole already.
  if (methodOf(answer, "pipe", "getReader") && !methodOf(answer, "next")) return false;
  if (methodOf(answer, Symbol.asyncIterator)) return true;
  return methodOf(answer, "next") !== undefined && methodOf(answer, Symbol.iterator, "hasNext") !== undefined;
}

export async function* itemByItem(answer: unknown, signal: AbortSignal): Pages {
  const iterator = openIterator(answer, signal);
  try {
    for (let step = await iterator.next(); step; step = await iterator.next())
      yield { items: [step.value], lists: {}, fields: {}, next: "unknown" };
  } finally {
    await iterator.close();
  }
}

/** Closes by itself when `signal` aborts, since whoever reads it may be stuck waiting. */
export function openIterator(source: unknown, signal: AbortSignal): OpenIterator {
  const iterator = methodOf(source, Symbol.asyncIterator, Symbol.iterator)?.();
  const next = async (): ReturnType<OpenIterator["next"]> => {
    signal.throwIfAborted();
    if (iterator === undefined)
      return (await methodOf(source, "hasNext")?.()) ? { value: await methodOf(source, "next")?.() } : undefined;
    const step = await methodOf(iterator, "next")?.();
    return !step || member(step, "done") ? undefined : { value: await member(step, "value") };
  };
  let closing: Promise<void> | undefined;
  const release = async (): Promise<void> => {
    signal.removeEventListener("abort", onAbort);
    const ends = [methodOf(iterator, "return"), methodOf(source, "close")];
    const settled = Promise.allSettled(ends.map(async (end) => await end?.()));
    await pTimeout(settled, { milliseconds: CLOSING_MS, message: false });
  };
  const close = (): Promise<void> => (closing ??= release());
  const onAbort = (): void => void close();
  signal.addEventListener("abort", onAbort);
  return { next, close };
}
