import { throwIfFailed } from "../answers/returned-error.js";
import type { Plan } from "../arguments/plan.js";
import { readFault } from "../failures/fault.js";
import { paced } from "../limits/pace.js";
import type { RunningCall } from "../running-call.js";
import { invoke } from "./invoke.js";
import { isPoller, pollToEnd } from "./poller.js";

/** Invokes the operation under its SDK's limits, and resolves to the SDK's final answer. A read is retried. */
export async function send(call: RunningCall, plan: Plan = call.plan): Promise<unknown> {
  return retried(call, async () => {
    const { returned } = await invoke(call, plan);
    if (call.operation.sync) return returned;
    // Some pollers are promises too, and awaiting one would wait in silence.
    const started: unknown = isPoller(returned) ? await pollToEnd(call, returned) : await returned;
    const answer = isPoller(started) ? await pollToEnd(call, started) : started;
    await throwIfFailed(answer);
    return answer;
  });
}

/** As `paced`, for a request that can be made again. It is, if the operation is a read and the fault may pass. */
export async function retried<T>(call: RunningCall, work: () => Promise<T>): Promise<T> {
  try {
    return await onLiveClient(call, work);
  } catch (error) {
    if (call.verdict.effect !== "read" || call.operation.sync) throw error;
    const { retry } = await import("./retry.js");
    return retry(call, error, () => onLiveClient(call, work));
  }
}

/** A refused token or a dead connection spends the client. A read is made again with the next one. */
async function onLiveClient<T>(call: RunningCall, work: () => Promise<T>): Promise<T> {
  try {
    return await paced(call, work);
  } catch (error) {
    const next = call.target.replacement?.(readFault(error).status);
    if (!next || call.verdict.effect !== "read") throw error;
    call.target = await next;
    return paced(call, work);
  }
}
