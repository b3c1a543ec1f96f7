import { isCallable, property } from "./clients/find-export.js";
import type { RunningCall } from "./invoke.js";

const HEARTBEAT_MS = 5000;

/** A handle on work that the service goes on with after it has answered. */
export interface Poller {
  pollUntilDone(options: { abortSignal: AbortSignal }): Promise<unknown>;
}

export function isPoller(value: unknown): value is Poller {
  return isCallable(property(value, "pollUntilDone"));
}

/** Waits for the work to end, and reports progress until it does. */
export async function pollToEnd(call: RunningCall, poller: Poller): Promise<unknown> {
  const { signal } = call;
  let status = "running";
  const report = (): void => call.progress(`Waiting for ${call.verdict.id}: ${status}`);
  const onProgress = property(poller, "onProgress");
  if (isCallable(onProgress)) {
    onProgress.call(poller, (state: unknown) => {
      const latest = property(state, "status");
      if (typeof latest === "string") status = latest;
      report();
    });
  }
  report();
  const heartbeat = setInterval(report, HEARTBEAT_MS);
  const stop = (): void => {
    clearInterval(heartbeat);
    // Older pollers ignore the signal.
    const stopPolling = property(poller, "stopPolling");
    if (signal.aborted && isCallable(stopPolling)) stopPolling.call(poller);
  };
  signal.addEventListener("abort", stop);
  try {
    return await poller.pollUntilDone({ abortSignal: signal });
  } finally {
    signal.removeEventListener("abort", stop);
    clearInterval(heartbeat);
  }
}
