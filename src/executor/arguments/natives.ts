import { File } from "node:buffer";
import { Readable } from "node:stream";
import type { Native } from "../../catalog/schema.js";
import { isPlainObject } from "../../values/shapes.js";
import { COST } from "./problems.js";

interface NativeRule {
  expected: string;
  cost: number;
  /** `undefined` where the value is not one of the kind's forms. Code may also pass the real thing. */
  build(value: unknown): unknown;
}

const ISO_DATE = /^(\d{4}-\d{2}(?:-\d{2})?)(?:[T ]\d{2}:\d{2}(?::\d{2}(?:\.\d+)?)?(?:Z|[+-]\d{2}:?\d{2})?)?$/i;
const BASE64 = /^[A-Za-z0-9+/_-]*={0,2}$/;
const BYTES = "a string of text, or {base64}";

/** Maps and sets hold other values, so the walk builds them. */
export const NATIVES: Record<Exclude<Native, "map" | "set">, NativeRule> = {
  date: { expected: "an ISO 8601 date or epoch milliseconds", cost: COST.native, build: date },
  bigint: { expected: "an integer, as a string of digits if it is large", cost: COST.native, build: bigint },
  url: { expected: "an absolute URL", cost: COST.native, build: url },
  regexp: { expected: "a regular expression", cost: COST.native, build: regexp },
  bytes: { expected: BYTES, cost: COST.native, build: bytes },
  arraybuffer: { expected: BYTES, cost: COST.awkwardNative, build: fromBytes((data) => new Uint8Array(data).buffer) },
  stream: { expected: BYTES, cost: COST.awkwardNative, build: fromBytes(stream) },
  blob: { expected: "a string of text, or {base64 | text, name}", cost: COST.awkwardNative, build: blob },
};

/** The JSON form of each value whose content cannot be read back at once, for previews. */
export const spelledAs = new WeakMap<object, unknown>();

function date(value: unknown): Date | undefined {
  if (typeof value === "string" && /^-?\d{9,}$/.test(value)) return date(Number(value));
  if (typeof value === "string") {
    const day = ISO_DATE.exec(value)?.[1];
    // Date rolls 30 February over into March.
    if (!day || Number.isNaN(Date.parse(day)) || !new Date(day).toISOString().startsWith(day)) return undefined;
  } else if (typeof value !== "number" && !(value instanceof Date)) {
    return undefined;
  }
  const built = new Date(value);
  if (Number.isNaN(built.getTime())) return undefined;
  const finer = typeof value === "string" ? /\.\d{3}(\d+)/.exec(value)?.[1] : undefined;
  if (finer === undefined) return built;
  // A Date holds milliseconds. SDKs cut `toISOString()` by position, so only its JSON keeps the other digits.
  const exact = built.toISOString().replace("Z", `${finer}Z`);
  spelledAs.set(built, exact);
  return Object.defineProperty(built, "toJSON", { value: () => exact });
}

function bigint(value: unknown): bigint | undefined {
  if (typeof value === "bigint") return value;
  if (typeof value === "number" && Number.isSafeInteger(value)) return BigInt(value);
  return typeof value === "string" && /^-?\d+$/.test(value) ? BigInt(value) : undefined;
}

function url(value: unknown): URL | undefined {
  if (value instanceof URL) return value;
  return typeof value === "string" && URL.canParse(value) ? new URL(value) : undefined;
}

function regexp(value: unknown): RegExp | undefined {
  if (typeof value !== "string") return value instanceof RegExp ? value : undefined;
  const [, source = value, flags] = /^\/(.+)\/([dgimsuvy]*)$/s.exec(value) ?? [];
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

function bytes(value: unknown): Buffer | undefined {
  if (typeof value === "string" || value instanceof Uint8Array) return Buffer.from(value);
  if (!isPlainObject(value) || Object.keys(value).length !== 1) return undefined;
  if (typeof value.text === "string") return Buffer.from(value.text);
  // Buffer skips what is not base64, which would corrupt the content without a word.
  const encoded = typeof value.base64 === "string" ? value.base64.replace(/\s/g, "") : undefined;
  return encoded !== undefined && BASE64.test(encoded) ? Buffer.from(encoded, "base64") : undefined;
}

function stream(data: Buffer): Readable {
  return Readable.from([data], { objectMode: false });
}

function blob(value: unknown): unknown {
  if (value instanceof Blob) return value;
  if (!isPlainObject(value)) return fromBytes((data) => new File([data], "file"))(value);
  const { name = "file", ...content } = value;
  const data = bytes(content);
  return data && typeof name === "string" ? remember(new File([data], name), value) : undefined;
}

function fromBytes(wrap: (data: Buffer) => object): (value: unknown) => unknown {
  return (value) => {
    const data = bytes(value);
    return data && remember(wrap(data), value);
  };
}

function remember(built: object, value: unknown): object {
  spelledAs.set(built, value);
  return built;
}
