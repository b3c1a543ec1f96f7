import pLimit, { type LimitFunction } from "p-limit";
import type { SdkSettings } from "../../config/settings.js";
import { CallError } from "../../contract/call-error.js";
import type { RunningCall } from "../running-call.js";
import { checked } from "../sending/checked.js";
import { untilAborted } from "../sending/deadline.js";
import { type RateLimit, type Refusal, inMemory, rateLimitOf } from "./rate-limit.js";

interface Limits {
  rate: RateLimit;
  inTurn: LimitFunction;
}

/** Progress keeps a client from giving up on a slow request, or on one that polls out of sight. */
const HEARTBEAT_MS = 5000;

/** By settings, which last as long as the engine does, whereas an open SDK is replaced when its catalog is rebuilt. */
const limitsBySdk = new WeakMap<SdkSettings, Limits>();

/** Runs one request under the SDK's rate limits and concurrency cap. Rejects as soon as the call is interrupted. */
export function paced<T>(call: RunningCall, work: () => Promise<T>): Promise<T> {
  const { sdk, signal } = call;
  const { rate, inTurn } = limitsOf(sdk);
  let release: (() => void) | undefined;
  const request = inTurn(async () => {
    signal.throwIfAborted();
    const refusal = await rate.take();
    if (refusal) throw refused(sdk.settings.name, refusal);
    signal.throwIfAborted();
    // A request that never ends must not keep its turn.
    return new Promise<T>((resolve, reject) => {
      release = reject;
      checked(call, work).then(resolve, reject);
    });
  });
  const heartbeat = setInterval(() => call.progress(`Waiting for ${call.verdict.id}`), HEARTBEAT_MS);
  return untilAborted(signal, request).finally(() => {
    clearInterval(heartbeat);
    release?.();
  });
}

function limitsOf({ settings, counters = inMemory }: RunningCall["sdk"]): Limits {
  let limits = limitsBySdk.get(settings);
  if (!limits) {
    limits = { rate: rateLimitOf(settings, counters), inTurn: pLimit(settings.maxConcurrency) };
    limitsBySdk.set(settings, limits);
  }
  return limits;
}

function refused(sdk: string, { most, per, waitMs }: Refusal): CallError {
  const retryAfterSeconds = Math.max(1, Math.ceil(waitMs / 1000));
  return new CallError({
    code: "rate_limited",
    origin: "policy",
    message: `${sdk} has reached its limit of ${most} requests per ${per}. This request was not sent.`,
    hint: `Try again in ${retryAfterSeconds} s. The operator can raise rate_limit.per_${per}.`,
    retryAfterSeconds,
  });
}
