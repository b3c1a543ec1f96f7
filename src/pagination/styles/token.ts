// The response carries a token, or several, to be sent back as an argument.
import type { PagingStyle } from "../../catalog/operation.js";
import { isRecord } from "../../values/shapes.js";
import type { Clues } from "../evidence.js";
import type { Field } from "../fields.js";
import { type Input, named, takes } from "../inputs.js";
import { LAST_ID_ARGUMENT, OFFSET_ARGUMENT, PAGE_ARGUMENT, TOKEN_ARGUMENT, plainName } from "../names.js";
import type { Changes, Turn } from "../page.js";
import { member, valueAt } from "../values.js";
import { changesInLink } from "./link.js";

type Token = Extract<PagingStyle, { style: "token" }>;

/** What can follow `next` in a token's name. A sync token starts a later listing, not a later page. */
const POSITION = /^(?!sync).*(?:token|cursor|marker)$|^(?:page|offset|start|key|continuation|position|record\w+)$/;
/** A position that comes in parts, all of which are sent. */
const PART = /marker$|^nextrecord/;
export const TOKEN_FIELD =
  /^(?:(?:next|nextpage|end|after|continuation|pagination)(?:token|cursor|marker)|next|after|cursor|continuation)$/;

/** Each gives the names of the arguments that could take a field. */
const PAIRINGS: ((field: string) => RegExp | undefined)[] = [
  (field) => {
    const stem = /^next(.+)/.exec(field)?.[1];
    return stem && POSITION.test(stem) ? new RegExp(`^(?:next|start|starting)?${stem}$`) : undefined;
  },
  (field) => (field === "nextpageoffset" ? /^(?:page)?offset$/ : undefined),
  (field) => (field.startsWith("lastevaluated") ? new RegExp(`^exclusivestart${field.slice(13)}$`) : undefined),
  (field) => (/^(?:next|end)/.test(field) && TOKEN_FIELD.test(field) ? TOKEN_ARGUMENT : undefined),
  (field) => (TOKEN_ARGUMENT.test(field) ? new RegExp(`^${field}(?:token)?$`) : undefined),
  (field) => (TOKEN_FIELD.test(field) ? TOKEN_ARGUMENT : undefined),
  (field) => (field === "nextforwardtoken" ? /^nexttoken$/ : undefined),
];

export function detectToken({ list, inputs }: Clues): Token | undefined {
  const usable = inputs.filter((input) => takes(input, "string", "number", "object"));
  const pair = (field: Field, pattern: RegExp | undefined): [Input, Field][] => {
    const input = pattern && named(usable, pattern);
    if (!input || field.shape.kind === "boolean") return [];
    return field.shape.kind === "object" && !takes(input, "object") ? [] : [[input, field]];
  };
  const tokenAmong = (fields: Field[]): Token | undefined => {
    for (const pairing of PAIRINGS) {
      const pairs = fields.flatMap((field) => pair(field, pairing(field.name)));
      const parts = pairs.filter(([, field]) => PART.test(field.name));
      const chosen = parts.length > 1 ? parts : pairs.slice(0, 1);
      if (chosen.length > 0)
        return { style: "token", tokens: Object.fromEntries(chosen.map(([input, field]) => [input.path, field.path])) };
    }
    return undefined;
  };
  // A token is surer than a `links.next` beside it, which services often leave out.
  const unlinked = list.fields.filter(({ path }) => !/\blinks?\./i.test(path));
  const paired = tokenAmong(unlinked) ?? (unlinked.length < list.fields.length ? tokenAmong(list.fields) : undefined);
  if (paired) return paired;
  // `pages.next.starting_after` is the next request's argument, though its name suggests an item's id.
  for (const field of list.fields.filter(({ path, name }) => /\bnext\./.test(path) && LAST_ID_ARGUMENT.test(name))) {
    const input = usable.find(({ name }) => name === field.name);
    if (input) return { style: "token", tokens: { [input.path]: field.path } };
  }
  // A number in `next` is the id or time at which a newest-first list goes on.
  const next = list.fields.find(({ name, shape }) => name === "next" && shape.kind === "number");
  const bounds = usable.filter((one) => takes(one, "number") || /continuation/i.test(one.schema.description ?? ""));
  const bound = named(usable, PAGE_ARGUMENT, OFFSET_ARGUMENT) ? undefined : named(bounds, /^until$/, /^from$/);
  if (next && bound) return { style: "token", tokens: { [bound.path]: next.path } };
  // An offset that is text is a token by another name.
  const offset = list.fields.find(({ name, shape }) => name === "offset" && shape.kind === "string");
  const input = named(usable, /^offset$/);
  return offset && input ? { style: "token", tokens: { [input.path]: offset.path } } : undefined;
}

export function nextByToken({ tokens, end }: Token, turn: Turn): Changes | undefined {
  const parts = Object.entries(tokens).map(([argument, field]) => [argument, valueAt(turn.payload, field)] as const);
  const isBlank = (value: unknown): boolean =>
    (!value && value !== 0) || value === end || (isRecord(value) && Object.keys(value).length === 0);
  const [argument = "", token] = parts[0] ?? [];
  if (parts.every(([, value]) => isBlank(value))) {
    // A marker is the last key seen, and some services leave it to the caller to notice.
    const key = turn.more && plainName(argument).endsWith("marker") ? member(turn.items.at(-1), "Key") : undefined;
    return key === undefined ? undefined : { [argument]: key };
  }
  // A numbered position of 0 or -1 is the start again.
  if ((typeof token === "number" && token <= 0) || token === "0") return undefined;
  const inLink = typeof token === "string" && /^(?:https?:\/)?\/.*\?/.test(token) && changesInLink(token, turn);
  return inLink || Object.fromEntries(parts.map(([name, value]) => [name, isBlank(value) ? null : value]));
}
