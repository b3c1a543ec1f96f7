import { wordSet } from "../text/words.js";
import { alternatives } from "./flat-input.js";
import { portableKey } from "./portable-key.js";
import { type Native, type Schema, type SharedTypes, resolved } from "./schema.js";
import { terms } from "./search/terms.js";

const SIGNATURE_CHARS = 280;
const TYPE_CHARS = 120;
const OPTIONAL_TYPE_CHARS = 48;
/** Room for the note of how much was left out. */
const RESERVE = 14;
const MOST_TYPED_OPTIONS = 6;
const LEADING_OPTIONS = 4;

/** Optional in many APIs, yet part of the usual call. Each is its terms, joined. */
const COMMON_KEYS = wordSet(`
  name title body text content message description email amount currency customer user channel query q filter prefix
  state status label labelselector item lineitem price mode value data key path ref contenttype`);

interface Field {
  key: string;
  mark: "" | "?";
  child: Schema;
}

const NATIVE_TEXT: Record<Exclude<Native, "map" | "set">, string> = {
  date: "date",
  bigint: "bigint",
  url: "url",
  regexp: "regexp",
  bytes: "bytes",
  arraybuffer: "bytes",
  blob: "bytes",
  stream: "bytes",
};

/**
 * An operation's flat input in one bounded line, required keys first: `{owner: string, page?: number}`. Where that is
 * too long, the optional keys that are `wanted` or commonly used come next, and the others give their names alone.
 */
export function signature(schema: Schema, shared: SharedTypes, wanted: ReadonlySet<string> = new Set()): string {
  const input = resolved(schema, shared);
  const requiredRoom = Math.max(16, Math.min(TYPE_CHARS, SIGNATURE_CHARS / (input.required?.length || 1) - 16));
  const typed = ({ key, mark, child }: Field): string => {
    const text = mark ? outline(child, shared, 0, OPTIONAL_TYPE_CHARS) : outline(child, shared, 1, requiredRoom);
    return `${portableKey(key)}${mark}: ${text}`;
  };
  const fields = fieldsOf(input);
  const crowded = fields.filter(({ mark }) => mark).length > MOST_TYPED_OPTIONS;
  const parts = crowded
    ? fields
        .map((field) => ({ field, interest: interestOf(field, wanted) }))
        .sort((a, b) => b.interest - a.interest)
        .map(({ field }, at) => () => {
          const leading = at < (input.required?.length ?? 0) + LEADING_OPTIONS;
          return leading ? typed(field) : `${portableKey(field.key)}?`;
        })
    : fields.map((field) => () => typed(field));
  const { values } = input;
  if (values) parts.push(() => `[key]: ${outline(values, shared, 0, OPTIONAL_TYPE_CHARS)}`);
  return `{${fitted(parts, ", ", SIGNATURE_CHARS - 2)}}`;
}

function interestOf({ key, mark, child }: Field, wanted: ReadonlySet<string>): number {
  if (!mark) return 3;
  if (child.deprecated) return -1;
  const own = terms(key);
  if (own.length > 0 && own.every((term) => wanted.has(term))) return 2;
  return COMMON_KEYS.has(own.join("")) ? 1 : 0;
}

/** A type as an error message names it: `number`, `"open" | "closed"`, `{name: string}[]`. */
export function typeText(schema: Schema, shared: SharedTypes): string {
  return outline(schema, shared, 1, TYPE_CHARS);
}

/** `depth` is how many levels of objects show their properties. Below zero, arrays hide their items too. */
function outline(schema: Schema, shared: SharedTypes, depth: number, room: number): string {
  const texts = alternatives(schema, shared).flatMap(
    (member) => member.enum?.map((value) => JSON.stringify(value)) ?? memberText(member, shared, depth, room),
  );
  const parts = [...new Set(texts)].map((text) => () => text);
  return fitted(parts, " | ", room) || "never";
}

function memberText(member: Schema, shared: SharedTypes, depth: number, room: number): string {
  const { type, native, items, prefixItems, values } = member;
  if (native && native !== "map" && native !== "set") return NATIVE_TEXT[native];
  if (type === "array" || native === "set") {
    if (depth < 0) return "array";
    const inner = (item: Schema): string => outline(item, shared, holdsArray(item, shared) ? -1 : depth, room - 4);
    if (prefixItems) {
      const elements = prefixItems.map((item) => () => inner(item));
      if (items) elements.push(() => `...${arrayOf(inner(items))}`);
      return `[${fitted(elements, ", ", room - 2)}]`;
    }
    return arrayOf(inner(items ?? {}));
  }
  if (type !== "object" && native !== "map") return type ?? "any";
  if (depth <= 0) return "object";
  const below = (child: Schema): string => outline(child, shared, depth - 1, Math.min(room, OPTIONAL_TYPE_CHARS));
  const fields = fieldsOf(member).map((field) => () => `${field.key}${field.mark}: ${below(field.child)}`);
  if (values) fields.push(() => `[key]: ${below(values)}`);
  return fields.length > 0 ? `{${fitted(fields, ", ", room - 2)}}` : "object";
}

function holdsArray(schema: Schema, shared: SharedTypes): boolean {
  return alternatives(schema, shared).some((member) => member.type === "array" || member.native === "set");
}

function arrayOf(item: string): string {
  const outsideBraces = item.replace(/\{[^{}]*\}/g, "");
  return outsideBraces.includes(" | ") ? `(${item})[]` : `${item}[]`;
}

function fieldsOf({ properties = {}, required = [] }: Schema): Field[] {
  const order = (key: string, child: Schema): number => (required.includes(key) ? 0 : child.deprecated ? 2 : 1);
  return Object.entries(properties)
    .sort((a, b) => order(...a) - order(...b))
    .map(([key, child]) => ({ key, mark: required.includes(key) ? "" : "?", child }));
}

/** As many parts as fit, then a count of the others. Parts past the cut are never worked out. */
function fitted(parts: (() => string)[], separator: string, room: number): string {
  let line = "";
  for (const [index, part] of parts.entries()) {
    const longer = line + (index > 0 ? separator : "") + part();
    const left = parts.length - index;
    if (longer.length > room - (left > 1 && index > 0 ? RESERVE : 0)) {
      if (index > 0) return `${line}${separator}…${left} more`;
      return `${longer.slice(0, Math.max(8, room - RESERVE))}…`;
    }
    line = longer;
  }
  return line;
}
