// Values in the text that PostgreSQL sends and takes. Any type that is not named here stays that text.
import { parse as parseArray } from "postgres-array";
import type { Json } from "../../catalog/schema.js";
import { base64In, exactBytes, exactInteger, exactJson, exactTimestamp, exactValue } from "../sql/values.js";

export type Decoder = (text: string) => Json;

const asText: Decoder = (text) => text;
const asNumber: Decoder = (text) => exactValue(Number(text));

/** A type's number, that of its array, and how to read it. These are the types that drivers change by themselves. */
const CHANGED: [number, number, Decoder][] = [
  [17, 1001, bytea],
  [114, 199, exactJson],
  [3802, 3807, exactJson],
  [1082, 1182, asText],
  [1114, 1115, exactTimestamp],
  [1184, 1185, exactTimestamp],
  [1700, 1231, asText],
];
const OTHERS: [number, number, Decoder][] = [
  [16, 1000, (text) => text === "t"],
  [20, 1016, exactInteger],
  [21, 1005, asNumber],
  [23, 1007, asNumber],
  [26, 1028, asNumber],
  [700, 1021, asNumber],
  [701, 1022, asNumber],
  // name, text, char, varchar, uuid, inet, time and interval
  [19, 1003, asText],
  [25, 1009, asText],
  [1042, 1014, asText],
  [1043, 1015, asText],
  [2950, 2951, asText],
  [869, 1041, asText],
  [1083, 1183, asText],
  [1186, 1187, asText],
];

/** What a driver's own methods are given in place of its own readers. */
export const EXACT_READERS = byType(CHANGED);
const DECODERS = byType([...CHANGED, ...OTHERS]);

export function decoderOf(type: number): Decoder {
  return DECODERS.get(type) ?? asText;
}

export function isKnown(type: number): boolean {
  return DECODERS.has(type);
}

/** A list is an array. */
export function paramText(param: Json): string | null {
  const base64 = base64In(param);
  if (base64 !== undefined) return `\\x${Buffer.from(base64, "base64").toString("hex")}`;
  if (Array.isArray(param)) return `{${param.map(elementText).join(",")}}`;
  return param === null || typeof param === "string" ? param : JSON.stringify(param);
}

function elementText(element: Json): string {
  const text = paramText(element);
  return text === null || Array.isArray(element) ? (text ?? "NULL") : `"${text.replace(/["\\]/g, "\\$&")}"`;
}

function byType(types: [number, number, Decoder][]): Map<number, Decoder> {
  return new Map(
    types.flatMap(([one, list, decode]): [number, Decoder][] => [
      [one, decode],
      [list, (text) => parseArray(text, decode)],
    ]),
  );
}

function bytea(text: string): Json {
  if (text.startsWith("\\x")) return exactBytes(Buffer.from(text.slice(2), "hex"));
  const byte = (_: string, octal?: string): string => (octal ? String.fromCharCode(parseInt(octal, 8)) : "\\");
  return exactBytes(Buffer.from(text.replace(/\\(?:\\|(\d{3}))/g, byte), "latin1"));
}
