// A cursor is a position, signed. Its bytes: a format, a digest of the call, the position, and a MAC of all three.
import { createHmac, timingSafeEqual } from "node:crypto";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Json } from "../catalog/schema.js";
import { isRecord } from "../values/shapes.js";
import { digest } from "./digest.js";
import type { Position } from "./drain.js";

const PLAIN = 1;
const DEFLATED = 2;
const HEAD_BYTES = 7;
const MAC_BYTES = 12;

export class BadCursor extends Error {}

/** `call` is the operation and its arguments. */
export function writeCursor({ at, skip, anchor }: Position, call: Json, key: Buffer): string {
  const parts = [skip, at.size, at.changes, at.previous, anchor, at.passed, at.tail, at.token, at.samples, at.surplus];
  while (parts.at(-1) === undefined) parts.pop();
  const plain = Buffer.from(JSON.stringify(parts, tagged));
  const deflated = deflateRawSync(plain);
  const [format, body] = deflated.length < plain.length ? [DEFLATED, deflated] : [PLAIN, plain];
  const signed = Buffer.concat([Buffer.of(format), binding(call), body]);
  return Buffer.concat([signed, mac(signed, key)]).toString("base64url");
}

export function readCursor(cursor: string, call: Json, key: Buffer): Position {
  const bytes = Buffer.from(cursor, "base64url");
  const signed = bytes.subarray(0, -MAC_BYTES);
  // Decoding forgives stray characters and spare bits, so the spelling is checked too.
  const isWhole = signed.length > HEAD_BYTES && bytes.toString("base64url") === cursor;
  if (!isWhole || !timingSafeEqual(bytes.subarray(-MAC_BYTES), mac(signed, key)))
    throw new BadCursor("was altered, or was not issued by this server");
  if (!signed.subarray(1, HEAD_BYTES).equals(binding(call)))
    throw new BadCursor("was issued for another operation or other arguments");

  const body = signed.subarray(HEAD_BYTES);
  const parts: unknown = JSON.parse((signed[0] === DEFLATED ? inflateRawSync(body) : body).toString(), untagged);
  const list: unknown[] = Array.isArray(parts) ? parts : [];
  const [skip, size, changes, previous, anchor, passed, tail, token, samples, surplus] = list;
  const number = (value: unknown): number | undefined => (typeof value === "number" ? value : undefined);
  const text = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
  return {
    skip: number(skip) ?? 0,
    anchor: text(anchor),
    at: {
      size: number(size),
      changes: isRecord(changes) ? changes : undefined,
      previous: text(previous),
      passed: number(passed),
      tail: text(tail),
      token: text(token),
      samples: text(samples),
      surplus: text(surplus),
    },
  };
}

function binding(call: Json): Buffer {
  return Buffer.from(digest(call), "base64url");
}

function mac(signed: Buffer, key: Buffer): Buffer {
  return createHmac("sha256", key).update(signed).digest().subarray(0, MAC_BYTES);
}

/** A token that is a database key can hold values that JSON cannot. */
function tagged(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (original instanceof Uint8Array) return { "~bytes": Buffer.from(original).toString("base64") };
  if (original instanceof Date) return { "~date": value };
  return typeof value === "bigint" ? { "~bigint": value.toString() } : value;
}

function untagged(_: string, value: unknown): unknown {
  if (!isRecord(value)) return value;
  if (typeof value["~bytes"] === "string") return Buffer.from(value["~bytes"], "base64");
  if (typeof value["~date"] === "string") return new Date(value["~date"]);
  return typeof value["~bigint"] === "string" ? BigInt(value["~bigint"]) : value;
}
