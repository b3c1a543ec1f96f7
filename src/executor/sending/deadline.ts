import { setImmediate as nextTurn } from "node:timers/promises";
import pTimeout from "p-timeout";

/** The call ran out of time or was cancelled. */
export class Interrupted extends Error {}

/**
 * Bounds `work`. When time runs out or the caller cancels, the signal that `work` was given aborts, and `work` has one
 * turn of the event loop in which to return what it has so far.
 */
export async function withDeadline<T>(
  seconds: number,
  cancel: AbortSignal | undefined,
  work: (control: AbortController) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const cancelled = (): Interrupted => new Interrupted("was cancelled");
  if (cancel?.aborted) throw cancelled();
  const working = work(controller);
  try {
    return await withoutStackTraces(() =>
      pTimeout(working, {
        milliseconds: Math.min(seconds * 1000, 2 ** 31 - 1),
        signal: cancel,
        fallback: () => {
          throw new Interrupted(`did not finish in ${seconds} s`);
        },
      }),
    );
  } catch (error) {
    const reason = cancel?.aborted ? cancelled() : error;
    if (!(reason instanceof Interrupted)) throw reason;
    controller.abort(reason);
    return Promise.race([working, nextTurn().then(() => Promise.reject(reason))]);
  }
}

/** p-timeout makes its error in advance. Ours is used instead, and capturing a stack was a tenth of our time in a call. */
function withoutStackTraces<T>(work: () => T): T {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return work();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Settles as `work` does, or rejects as soon as the signal aborts, since not every SDK heeds one. */
export function untilAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason instanceof Error ? signal.reason : new Interrupted("was cancelled"));
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    void work.then(resolve, reject).then(() => signal.removeEventListener("abort", abort));
  });
}
