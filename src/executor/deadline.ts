import pTimeout from "p-timeout";

/** The call ran out of time or was cancelled. */
export class Interrupted extends Error {}

/** Bounds `work`, and aborts the signal that it is given once nobody waits for it. */
export async function withDeadline<T>(
  seconds: number,
  cancel: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const cancelled = (): Interrupted => new Interrupted("was cancelled");
  if (cancel?.aborted) throw cancelled();
  try {
    return await pTimeout(work(controller.signal), {
      milliseconds: Math.min(seconds * 1000, 2 ** 31 - 1),
      signal: cancel,
      fallback: () => {
        throw new Interrupted(`did not finish in ${seconds} s`);
      },
    });
  } catch (error) {
    const reason = cancel?.aborted ? cancelled() : error;
    if (reason instanceof Interrupted) controller.abort(reason);
    throw reason;
  }
}
