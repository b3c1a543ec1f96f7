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
  // GitHub asks for a minute when it gives no time, and may ban a client that goes on.
  const isSecondary = ({ message }: Record<string, unknown>): boolean =>
    typeof message === "string" && /secondary rate limit|abuse detection/i.test(message);
  return layers.some(isSecondary) ? 60_000 : undefined;
}

/** Whether the service or its SDK marks an error as one to try again, whatever its status. The SDK's retries are off. */
export function isMarkedRetryable(layers: Record<string, unknown>[]): boolean {
  return layers.some(
    ({ $retryable, $metadata, clockSkewCorrected, name, message, code, headers }) =>
      $retryable !== undefined ||
      clockSkewCorrected === true ||
      ($metadata !== undefined && code === "ENOTFOUND") ||
      (typeof name === "string" && /^(RequestTimeout(Exception)?|IDPCommunicationError(Exception)?)$/.test(name)) ||
      (name === "InvalidSignatureException" && String(message).includes("Signature expired")) ||
      code === "lock_timeout" ||
      ["x-should-retry", "stripe-should-retry"].some((header) => headerOf(headers, header) === "true"),
  );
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
