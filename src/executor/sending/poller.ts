import { isCallable, property } from "../../values/members.js";
import type { RunningCall } from "../running-call.js";

/** A handle on work that the service goes on with after it has answered. */
export interface Poller {
  pollUntilDone(options: { abortSignal: AbortSignal }): Promise<unknown>;
}

export function isPoller(value: unknown): value is Poller {
  return isCallable(property(value, "pollUntilDone"));
}

/** Checking on the work failed, which says nothing of the work itself. */
export class PollFailed extends Error {}

/** Waits for the work to end, and reports progress until it does. */
export async function pollToEnd(call: RunningCall, poller: Poller): Promise<unknown> {
  const { signal } = call;
  let status: string | undefined;
  const report = (): void => call.progress(`Waiting for ${call.verdict.id}: ${status ?? "running"}`);
  const onProgress = property(poller, "onProgress");
  if (isCallable(onProgress)) {
    onProgress.call(poller, (state: unknown) => {
      const latest = property(state, "status");
      if (typeof latest === "string") status = latest;
      report();
    });
  }
  report();
  const stop = (): void => {
    // Older pollers ignore the signal.
    const stopPolling = property(poller, "stopPolling");
    if (isCallable(stopPolling)) stopPolling.call(poller);
  };
  signal.addEventListener("abort", stop);
  try {
    return await poller.pollUntilDone({ abortSignal: signal });
  } catch (cause) {
    const state = property(stateOf(poller), "status") ?? status;
    // A poller marks its work as failed when a mere poll is turned away, but only then does the error have a response.
    const hasEnded = state !== "running" && property(cause, "response") === undefined;
    if (state === undefined || hasEnded || call.verdict.effect === "read") throw cause;
    throw new PollFailed("A poll failed.", { cause });
  } finally {
    signal.removeEventListener("abort", stop);
  }
}

/** Absent until the service has accepted the work. */
function stateOf(poller: Poller): unknown {
  const getState = property(poller, "getOperationState");
  try {
    return isCallable(getState) ? getState.call(poller) : property(poller, "operationState");
  } catch {
    return undefined;
  }
}
