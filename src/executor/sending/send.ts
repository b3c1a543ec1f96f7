import { CredentialError } from "../../auth/credential-error.js";
import { CallError } from "../../contract/call-error.js";
import type { Doubt } from "../../sources/source.js";
import { throwIfNotReady } from "../answers/bodiless.js";
import { unwrap } from "../answers/envelope.js";
import { throwIfFailed } from "../answers/returned-error.js";
import type { Plan } from "../arguments/plan.js";
import { namesBadCredential } from "../failures/fault-kinds.js";
import { readFault } from "../failures/fault.js";
import { paced } from "../limits/pace.js";
import type { RunningCall } from "../running-call.js";
import { whileConnected } from "./connected.js";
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
    if (call.ticket.latest?.reply?.status === 202) throwIfNotReady(call, unwrap(answer).payload);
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

/** A refused credential or a dead connection spends the client. A read is made again with the next one. */
async function onLiveClient<T>(call: RunningCall, work: () => Promise<T>): Promise<T> {
  const attempt = (): Promise<T> => (call.target.sessions ? whileConnected(call.target.sessions, work) : work());
  try {
    return await paced(call, attempt);
  } catch (error) {
    const next = call.target.replacement?.(doubtIn(error));
    if (!next || call.verdict.effect !== "read") throw error;
    call.target = await next;
    call.target.admit?.(call.verdict.id, call.plan.arguments);
    return paced(call, attempt);
  }
}

function doubtIn(error: unknown): Doubt | undefined {
  if (error instanceof CallError) return undefined;
  // Its source has only just been asked.
  if (error instanceof CredentialError) return "suspect";
  const { kind, status, reason = "", retryable } = readFault(error);
  // The client has mended something, such as its clock, which a new one would not know.
  if (retryable) return undefined;
  if (kind === "unauthenticated" || (kind === "forbidden" && namesBadCredential(reason))) return "refused";
  return (kind === "forbidden" && status !== undefined) || kind === "unreachable" ? "suspect" : undefined;
}
