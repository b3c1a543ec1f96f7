import { type RateLimiterAbstract, RateLimiterMemory, RateLimiterRes } from "rate-limiter-flexible";
import type { SdkSettings } from "../../config/settings.js";

/** Counts one SDK's requests. */
export interface RateLimit {
  /** Counts a request, unless a limit is used up. A refused request counts towards nothing. */
  take(): Promise<Refusal | undefined>;
}

export interface Refusal {
  most: number;
  per: string;
  waitMs: number;
}

/** A brake on a runaway loop, far above ordinary use. */
const DEFAULTS = { perMinute: 100_000, perHour: 1_000_000, perDay: 10_000_000 };

const WINDOWS = [
  { key: "perDay", per: "day", duration: 86_400 },
  { key: "perHour", per: "hour", duration: 3600 },
  { key: "perMinute", per: "minute", duration: 60 },
] as const;

/** Makes the counter for one window. */
export type Counters = (options: {
  points: number;
  duration: number;
  keyPrefix: string;
}) => Pick<RateLimiterAbstract, "consume" | "reward">;

export const inMemory: Counters = (options) => new RateLimiterMemory(options);

export function rateLimitOf({ name, rateLimit }: SdkSettings, counters: Counters): RateLimit {
  const limits = Object.keys(rateLimit).length > 0 ? rateLimit : DEFAULTS;
  const windows = WINDOWS.flatMap(({ key, per, duration }) => {
    const most = limits[key];
    return most === undefined
      ? []
      : [{ most, per, counter: counters({ points: most, duration, keyPrefix: `sdk2mcp:${per}` }) }];
  });
  return {
    async take() {
      // Longest window first, so that the wait that is reported is long enough.
      for (const [position, { most, per, counter }] of windows.entries()) {
        try {
          await counter.consume(name);
        } catch (refusal) {
          if (!(refusal instanceof RateLimiterRes)) throw refusal;
          await Promise.all(windows.slice(0, position + 1).map((counted) => counted.counter.reward(name)));
          return { most, per, waitMs: refusal.msBeforeNext };
        }
      }
      return undefined;
    },
  };
}
