import { setTimeout as sleep } from "node:timers/promises";
import pRetry from "p-retry";
import { CallError } from "../../contract/call-error.js";
import { NotReady } from "../answers/bodiless.js";
import { isTransient, readFault } from "../failures/fault.js";
import type { RunningCall } from "../running-call.js";
import { Interrupted, untilAborted } from "./deadline.js";

/** Each wait is between one and two times its step, and the steps double. */
const FIRST_STEP_MS = 150;
const LONGEST_BACKOFF_MS = 5000;

/** Repeats a read that failed with `first` while its faults may pass and there is time. Throws the last of them. */
export async function retry<T>(call: RunningCall, first: unknown, again: () => Promise<T>): Promise<T> {
  const { signal, deadline, sdk } = call;
  let last = first;

  // p-retry passes judgement on an error by its class, so it is shown a plain one.
  const attempt = async (number: number): Promise<T> => {
    try {
      if (number > 1) return await again();
    } catch (error) {
      last = error;
    }
    throw new Error("The attempt failed.");
  };

  const shouldRetry = async ({ retriesConsumed }: { retriesConsumed: number }): Promise<boolean> => {
    if ((last instanceof CallError && !(last instanceof NotReady)) || last instanceof Interrupted) return false;
    const fault = readFault(last);
    const { retryAfterMs = 0 } = fault;
    const backoff = Math.min(FIRST_STEP_MS * 2 ** (retriesConsumed + 1), LONGEST_BACKOFF_MS);
    // The fault itself is a better answer than a timeout that is already certain.
    if (!(last instanceof NotReady || isTransient(fault)) || performance.now() + retryAfterMs + backoff >= deadline)
      return false;
    call.progress(`Trying again (${retriesConsumed + 1} of ${sdk.settings.maxRetries})`);
    if (retryAfterMs > 0) await untilAborted(signal, sleep(retryAfterMs, undefined, { signal }));
    return true;
  };

  try {
    const backoff = { minTimeout: FIRST_STEP_MS, maxTimeout: LONGEST_BACKOFF_MS, randomize: true };
    return await pRetry(attempt, { ...backoff, retries: sdk.settings.maxRetries, signal, shouldRetry });
  } catch {
    signal.throwIfAborted();
    throw last;
  }
}
