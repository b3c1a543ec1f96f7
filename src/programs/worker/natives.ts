// Pure functions that the guest borrows. Each takes and gives JSON, and touches nothing.
import { property } from "../../values/members.js";
import { isRecord, messageOf } from "../../values/shapes.js";

const URL_PARTS = "href origin protocol username password host hostname port pathname search hash".split(" ");

const localeOf = (locale: unknown): string => (typeof locale === "string" ? locale : "en-US");
const optionsOf = (options: unknown): object => (isRecord(options) ? options : {});
const textPairs = (pairs: unknown): [string, string][] =>
  (Array.isArray(pairs) ? pairs : Object.entries(optionsOf(pairs))).map((pair) => [
    String(property(pair, 0)),
    String(property(pair, 1)),
  ]);

const NATIVES = new Map<unknown, (...parameters: unknown[]) => unknown>(
  Object.entries({
    url(text: unknown, base: unknown, changes: unknown) {
      const url = new URL(String(text), typeof base === "string" ? base : undefined);
      for (const [part, value] of textPairs(changes)) if (URL_PARTS.includes(part)) Reflect.set(url, part, value);
      return Object.fromEntries(URL_PARTS.map((part) => [part, property(url, part)]));
    },
    parseQuery: (init: unknown) => [...new URLSearchParams(typeof init === "string" ? init : textPairs(init))],
    formatQuery: (pairs: unknown) => String(new URLSearchParams(textPairs(pairs))),
    encode: (text: unknown) => Buffer.from(String(text)).toString("base64"),
    decode: (bytes: unknown, label: unknown) =>
      new TextDecoder(String(label)).decode(Buffer.from(String(property(bytes, "base64")), "base64")),
    compare: (one: unknown, other: unknown, locale: unknown, options: unknown) =>
      String(one).localeCompare(String(other), localeOf(locale), isRecord(options) ? options : undefined),
    formatDate(method: unknown, time: unknown, locale: unknown, options: unknown) {
      const date = new Date(Number(time));
      const how = [localeOf(locale), optionsOf(options)] as const;
      if (method === "toLocaleDateString") return date.toLocaleDateString(...how);
      return method === "toLocaleTimeString" ? date.toLocaleTimeString(...how) : date.toLocaleString(...how);
    },
    format(kind: unknown, locale: unknown, options: unknown, value: unknown, unit: unknown) {
      const how = [localeOf(locale), optionsOf(options)] as const;
      if (kind === "RelativeTimeFormat")
        return new Intl.RelativeTimeFormat(...how).format(Number(value), String(unit) as Intl.RelativeTimeFormatUnit);
      const formatter = kind === "NumberFormat" ? new Intl.NumberFormat(...how) : new Intl.DateTimeFormat(...how);
      return formatter.format(Number(value));
    },
  }),
);

export function runNative(json: string): string {
  try {
    const request: unknown = JSON.parse(json);
    const [name, ...parameters]: unknown[] = Array.isArray(request) ? (request as unknown[]) : [];
    return JSON.stringify({ value: NATIVES.get(name)?.(...parameters) });
  } catch (error) {
    return JSON.stringify({ error: messageOf(error) });
  }
}
