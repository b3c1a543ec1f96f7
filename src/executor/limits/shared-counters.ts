import type { Log } from "../../log/log.js";
import type { Counters } from "./rate-limit.js";

/** Counters in Redis. The client is loaded and connected in the background, so that start-up waits for neither. */
export function sharedCounters(url: string, log: Log, closing: AbortSignal): Counters {
  const connected = import("./redis-counters.js").then(({ redisCounters }) => redisCounters(url, log, closing));
  return (options) => {
    const counter = connected.then((counters) => counters(options));
    return {
      consume: async (key) => (await counter).consume(key),
      reward: async (key) => (await counter).reward(key),
    };
  };
}
