// Values between a database and JSON, with nothing rounded, shifted or decoded by guess.
import type { Json } from "../../catalog/schema.js";
import { isRecord } from "../../values/shapes.js";

/** Fewer digits than this always survive as a number, unless an exponent takes them out of range. */
const MAY_ROUND = /[\d.]{16}|\d[eE]/;
const JSON_TOKEN = /\\.|"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d(?:\.\d+)?)(?:([+-]\d\d)(:\d\d)?)?$/;

export function exactInteger(digits: string | bigint): number | string {
  const number = Number(digits);
  return Number.isSafeInteger(number) ? number : String(digits);
}

export function exactBytes(bytes: Uint8Array): Json {
  return { base64: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString("base64") };
}

/** In ISO 8601's spelling, with the digits and the zone that it had. */
export function exactTimestamp(text: string): string {
  const [, day, time, hours, minutes = ":00"] = TIMESTAMP.exec(text) ?? [];
  const zone = hours === undefined ? "" : `${hours}${minutes}`.replace("+00:00", "Z");
  return day === undefined ? text : `${day}T${time}${zone}`;
}

/** A number that JavaScript would round becomes a string. */
export function exactJson(text: string): Json {
  let isInString = false;
  const quoted = (token: string): string => {
    if (token === '"') isInString = !isInString;
    return isInString || token === '"' || survives(token) ? token : `"${token}"`;
  };
  return JSON.parse(MAY_ROUND.test(text) ? text.replace(JSON_TOKEN, quoted) : text) as Json;
}

function survives(written: string): boolean {
  const digitsOf = (text: string): string => /[1-9](?:\d*[1-9])?/.exec(text.replace(/e.*|\./gi, ""))?.[0] ?? "";
  const number = Number(written);
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER && digitsOf(String(number)) === digitsOf(written);
}

/** What a driver has already made a JavaScript value of. */
export function exactValue(value: unknown): Json {
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value === "bigint") return exactInteger(value);
  if (value instanceof Uint8Array) return exactBytes(value);
  if (value instanceof ArrayBuffer) return exactBytes(new Uint8Array(value));
  if (Array.isArray(value)) return value.map(exactValue);
  if (!isRecord(value)) return null;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, exactValue(field)]));
}

/** The text of a parameter that is written `{base64}`. */
export function base64In(param: unknown): string | undefined {
  const isBytes = isRecord(param) && Object.keys(param).length === 1;
  return isBytes && typeof param.base64 === "string" ? param.base64 : undefined;
}

/** A parameter as bytes or a scalar. Any other object, or a list, is its JSON. */
export function boundValue(param: Json): Buffer | string | number | boolean | null {
  const base64 = base64In(param);
  if (base64 !== undefined) return Buffer.from(base64, "base64");
  return typeof param === "object" && param !== null ? JSON.stringify(param) : param;
}
