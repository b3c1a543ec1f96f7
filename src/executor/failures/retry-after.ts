import { isCallable, property } from "../../values/members.js";

/** How long the service asks to be left alone, in milliseconds. `layers` are an error and the objects inside it. */
export function retryAfterMs(layers: Record<string, unknown>[]): number | undefined {
  for (const layer of layers) {
    const header = (name: string): string | undefined => headerOf(layer.headers, name);
    const stated = header("retry-after") ?? layer.retryAfter;
    const waits = [
      Number(header("retry-after-ms") ?? header("x-ms-retry-after-ms")),
      typeof stated === "string" || typeof stated === "number" ? secondsOrDate(String(stated)) : NaN,
      header("x-ratelimit-remaining") === "0" ? resetTime(Number(header("x-ratelimit-reset"))) : NaN,
    ];
    const wait = waits.find(Number.isFinite);
    if (wait !== undefined) return Math.max(0, wait);
  }
  return undefined;
}

function secondsOrDate(text: string): number {
  return /^\s*-?[\d.]+\s*$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now();
}

/** Some services give the time of the reset in epoch seconds, and others the seconds until it. */
function resetTime(seconds: number): number {
  return seconds > 1e9 ? seconds * 1000 - Date.now() : seconds * 1000;
}

function headerOf(headers: unknown, name: string): string | undefined {
  const get = property(headers, "get");
  const key = Object.keys(headers ?? {}).find((written) => written.toLowerCase() === name);
  const value = key !== undefined ? property(headers, key) : isCallable(get) ? get.call(headers, name) : undefined;
  const first: unknown = Array.isArray(value) ? value[0] : value;
  return typeof first === "string" || typeof first === "number" ? String(first) : undefined;
}
