// The response names the next page by a URL. It is never fetched: its query is read back into arguments.
import type { PagingStyle } from "../../catalog/operation.js";
import type { Clues } from "../evidence.js";
import { fieldNamed } from "../fields.js";
import { named } from "../inputs.js";
import { NEXT_LINK_FIELD, PAGE_ARGUMENT, TOKEN_ARGUMENT, isPosition, plainName } from "../names.js";
import type { Changes, Turn } from "../page.js";
import { member, methodOf, valueAt } from "../values.js";

type Link = Extract<PagingStyle, { style: "link" }>;

export function detectLinkHeader(clues: Clues): Link | undefined {
  const pages = clues.sized || clues.inputs.some(({ name }) => isPosition(name));
  return pages && clues.list.sure && clues.hasLinkHeader() ? { style: "link" } : undefined;
}

export function detectLinkField({ list, inputs, sized, result }: Clues): Link | undefined {
  const positioned = inputs.some(({ name }) => isPosition(name));
  const fetchesItself = result.iterates() || result.methods().length > 0;
  if (!positioned && (!sized || fetchesItself)) return undefined;
  const hrefs = list.fields.filter(({ path }) => /\bnext\.href$/.test(path));
  const link = fieldNamed(list.fields, NEXT_LINK_FIELD, "string") ?? hrefs[0]?.path;
  const next = list.fields.find(({ name, shape }) => name === "next" && shape.kind === "string")?.path;
  return (link ?? next) ? { style: "link", link: link ?? next } : undefined;
}

export function linkHeader(headers: unknown): string | undefined {
  const value = methodOf(headers, "get")?.("link") ?? member(headers, "link") ?? member(headers, "Link");
  return typeof value === "string" ? value : undefined;
}

/** Empty when there is a next page that no argument can ask for. */
export function nextByLink({ link }: Link, turn: Turn): Changes | undefined {
  const url = link === undefined ? nextIn(linkHeader(turn.headers) ?? "") : valueAt(turn.payload, link);
  return typeof url === "string" && url !== "" ? (changesInLink(url, turn) ?? {}) : undefined;
}

function nextIn(header: string): string | undefined {
  const links = [...header.matchAll(/<([^<>]*)>([^<]*)/g)];
  return links.find(([, , about = ""]) => /\brel\s*=\s*(?:"[^"]*)?\bnext\b/i.test(about))?.[1];
}

/** The arguments that a link's query stands for. It may move the position, but not replace a filter that was sent. */
export function changesInLink(url: string, turn: Turn): Changes | undefined {
  const query = new URLSearchParams(/\?([^#]*)/.exec(url)?.[1]);
  const inputs = turn.inputs();
  const declared: Changes = {};
  const undeclared: Changes = {};
  let moves = false;
  for (const [key, text] of query) {
    const name = plainName(key);
    const input = inputs.find((one) => one.name === name) ?? (name === "page" && named(inputs, PAGE_ARGUMENT));
    if (!input) {
      if (/^\w+$/.test(key) && (name === "page" || TOKEN_ARGUMENT.test(name))) undeclared[key] = text;
      continue;
    }
    const isNumber = input.types.includes("number") || (input.types.length === 0 && !TOKEN_ARGUMENT.test(name));
    const value = isNumber && /^\d{1,15}$/.test(text) ? Number(text) : text;
    const fits = input.types.length === 0 || input.types.includes(typeof value);
    const sent = turn.sent(input.path);
    if (!fits || (sent !== undefined && !isPosition(name))) continue;
    declared[input.path] = value;
    moves ||= isPosition(name) && sent !== value;
  }
  // Some SDKs leave the position out of their types, because their own iterator follows the link.
  if (!moves) Object.assign(declared, undeclared);
  return Object.keys(declared).length > 0 ? declared : undefined;
}
