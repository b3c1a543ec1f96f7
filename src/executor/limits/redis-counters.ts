import { Redis } from "ioredis";
import { RateLimiterMemory, RateLimiterRedis } from "rate-limiter-flexible";
import type { Log } from "../../log/log.js";
import type { Counters } from "./rate-limit.js";

const CONNECT_MS = 2000;
const COMMAND_MS = 500;

/** While Redis is down, each replica counts by itself against the whole limit: calls go on, and stay bounded. */
export async function redisCounters(url: string, log: Log, closing: AbortSignal): Promise<Counters> {
  const redis = new Redis(url, {
    lazyConnect: true,
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    connectTimeout: CONNECT_MS,
    commandTimeout: COMMAND_MS,
    // A server that has stopped answering is then reconnected to, rather than waited for on every call.
    socketTimeout: COMMAND_MS,
  });
  let down = false;
  redis.on("error", (error: Error) => {
    if (!down) log.warn(`Redis is unreachable, so this replica counts rate limits by itself: ${error.message}`);
    down = true;
  });
  redis.on("ready", () => {
    if (down) log.info("Redis is back, and rate limits are shared again.");
    down = false;
  });
  closing.addEventListener("abort", () => redis.disconnect());
  // A failure has been logged, and the client keeps trying.
  if (!closing.aborted) await redis.connect().catch(() => undefined);
  return (options) =>
    new RateLimiterRedis({
      ...options,
      storeClient: redis,
      rejectIfRedisNotReady: true,
      insuranceLimiter: new RateLimiterMemory(options),
    });
}
