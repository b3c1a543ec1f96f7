// The response names the next page by a URL. It is never fetched: its query is read back into arguments.
import type { PagingStyle } from "../../catalog/operation.js";
import type { Clues } from "../evidence.js";
import { fieldNamed } from "../fields.js";
import { named } from "../inputs.js";
import { NEXT_LINK_FIELD, PAGE_ARGUMENT, TOKEN_ARGUMENT, isPosition, plainName } from "../names.js";
import { type Changes, type Turn, carrying } from "../page.js";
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

export function nextIn(header: string): string | undefined {
  const links = [...header.matchAll(/<([^<>]*)>([^<]*)/g)];
  return links.find(([, , about = ""]) => /\brel\s*=\s*(?:"[^"]*)?\bnext\b/i.test(about))?.[1];
}

/** What a link's query stands for. It may move the position, but replaces a filter only if nothing else would move. */
export function changesInLink(url: string, turn: Turn): Changes | undefined {
  const inputs = turn.inputs();
  const { seen } = turn;
  const [own, carried] = [new URLSearchParams(seen?.query), new URLSearchParams(seen?.carried)];
  const declared: Changes = {};
  const undeclared: Changes = {};
  const replaced: Changes = {};
  const pairs: string[] = [];
  let moves = false;
  for (const pair of (/\?([^#]*)/.exec(url)?.[1] ?? "").split("&")) {
    const [key, text] = [...new URLSearchParams(pair)][0] ?? [];
    if (key === undefined || text === undefined) continue;
    const name = plainName(key);
    // What the SDK sends by itself may be a credential, and must stay out of a cursor.
    const isNews = carried.has(key) || !own.getAll(key).includes(text);
    const input = inputs.find((one) => one.name === name) ?? (name === "page" && named(inputs, PAGE_ARGUMENT));
    if (!input) {
      if (/^\w+$/.test(key) && (name === "page" || TOKEN_ARGUMENT.test(name))) undeclared[key] = text;
      if (isNews) pairs.push(pair.replaceAll(/[^!-~]/gu, (character) => encodeURIComponent(character)));
      continue;
    }
    const isNumber = input.types.includes("number") || (input.types.length === 0 && !TOKEN_ARGUMENT.test(name));
    const value = isNumber && /^\d{1,15}$/.test(text) ? Number(text) : text;
    const fits = input.types.length === 0 || input.types.includes(typeof value);
    if (turn.isGiven(input.path) && !isPosition(name)) {
      if (fits && isNews && turn.sent(input.path) !== value && !turn.isFixed(input.path)) replaced[input.path] = value;
    } else if (fits) {
      declared[input.path] = value;
      moves ||= isPosition(name) && turn.sent(input.path) !== value;
    } else if (!turn.isFixed(input.path) && isNews) pairs.push(pair);
  }
  const onWire = seen && pairs.length > 0 ? carrying(seen, pairs) : undefined;
  // Some SDKs leave the position out of their types, because their own iterator follows the link.
  const changes = { ...declared, ...(onWire ?? (moves ? {} : undeclared)) };
  const stays = Object.entries(changes).every(([path, value]) => turn.sent(path) === value);
  if (stays) Object.assign(changes, replaced);
  return Object.keys(changes).length > 0 ? changes : undefined;
}
