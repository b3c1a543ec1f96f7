// How a value is written in a path, a query, a header, a cookie or a form.
import { isPlainObject } from "../../../values/shapes.js";
import type { Serialisation, Style } from "../template.js";
import { jsonText } from "./json-text.js";

type Escape = (text: string) => string;

const DELIMITERS: Partial<Record<Style, string>> = { spaceDelimited: " ", pipeDelimited: "|", tabDelimited: "\t" };
/** Not `&`, `#`, `=` or `+`, with which a value could become another parameter, or another value. */
const HARMLESS_RESERVED = /%(?:3A|2F|3F|40|24|2C|5B|5D)/g;

export const escaped: Escape = (text) => encodeURIComponent(Buffer.from(text).toString());

/** A scalar as text. Where a style has no way to write something, it is JSON. */
export function scalarText(value: unknown): string {
  if (value === null || value === undefined) return "";
  return typeof value === "string" ? value : jsonText(value);
}

/** For a path, or with no escaping a header. */
export function inline(name: string, value: unknown, { style, explode }: Serialisation, escape: Escape): string {
  if (style === "json") return escape(jsonText(value));
  const parts = partsOf(value, explode, escape);
  if (style === "label") return `.${parts.join(explode ? "." : ",")}`;
  if (style !== "matrix") return parts.join(delimiterOf(style, escape));
  const named = (text: string): string => `;${escape(name)}${text && `=${text}`}`;
  if (!explode) return named(parts.join(","));
  return parts.map((part) => (isPlainObject(value) ? `;${part}` : named(part))).join("");
}

/** The `name=value` pairs of a query, a cookie or a form. */
export function pairs(
  name: string,
  value: unknown,
  { style, explode, allowReserved }: Serialisation,
  escapeAll = escaped,
): string[] {
  const escape: Escape = allowReserved
    ? (text) => escapeAll(text).replaceAll(HARMLESS_RESERVED, decodeURIComponent)
    : escapeAll;
  const pair = (key: string, text: string): string => `${escapedName(key)}=${text}`;
  if (style === "json") return [pair(name, escape(jsonText(value)))];
  if (style === "deepObject" || (explode && Array.isArray(value) && value.some(isPlainObject)))
    return bracketed(name, value).map(([key, text]) => pair(key, escape(text)));
  if (explode && isPlainObject(value))
    return Object.entries(value).flatMap(([key, inner]) =>
      pairs(key, inner, { style: isPlainObject(inner) ? "deepObject" : "form", explode, allowReserved }, escapeAll),
    );
  const parts = partsOf(value, false, escape);
  return explode ? parts.map((part) => pair(name, part)) : [pair(name, parts.join(delimiterOf(style, escape)))];
}

/** `metadata[plan]`, `items[0][price]`. An empty object or list is written as an empty value, which clears it. */
export function bracketed(name: string, value: unknown): [string, string][] {
  if (!Array.isArray(value) && !isPlainObject(value)) return [[name, scalarText(value)]];
  const entries = Object.entries<unknown>(value);
  return entries.length > 0 ? entries.flatMap(([key, inner]) => bracketed(`${name}[${key}]`, inner)) : [[name, ""]];
}

/** Some services do not decode a name such as `$filter`. */
function escapedName(name: string): string {
  return escaped(name).replaceAll("%24", "$");
}

function partsOf(value: unknown, explode: boolean, escape: Escape): string[] {
  const text = (one: unknown): string => escape(scalarText(one));
  if (Array.isArray(value)) return value.map(text);
  if (!isPlainObject(value)) return [text(value)];
  return Object.entries(value).flatMap(([key, inner]) =>
    explode ? [`${text(key)}=${text(inner)}`] : [text(key), text(inner)],
  );
}

export function delimiterOf(style: Style | undefined, escape: Escape = String): string {
  const delimiter = style && DELIMITERS[style];
  return delimiter ? escape(delimiter) : ",";
}
