// Reads a statement as the database's own lexer would. A reader that takes one comment or one quote otherwise than the
// server does can be shown a different statement, and the parsers on npm for these dialects do.
import { Unfit } from "./dialect.js";

export interface Token {
  kind: "word" | "quoted" | "other";
  /** In lower case, and without any quotes. */
  text: string;
  start: number;
}

/** `grammar` is global, and matches at every position. Its groups: `blank`, `quoted`, `word`, `unreadable`. */
export function tokensOf(sql: string, grammar: RegExp): Token[] {
  const tokens: Token[] = [];
  for (const { 0: text, index: start, groups = {} } of sql.matchAll(grammar)) {
    if (groups.unreadable !== undefined)
      throw new Unfit(`it has ${text.slice(0, 20)}, which could hide another statement`);
    if (groups.blank !== undefined) continue;
    const kind = groups.quoted !== undefined ? "quoted" : groups.word !== undefined ? "word" : "other";
    tokens.push({ kind, text: (kind === "quoted" ? text.slice(1, -1) : text).toLowerCase(), start });
  }
  return tokens;
}

/** The text and tokens before the semicolon. That is looked for from `from` on, and nothing else may follow it. */
export function onlyStatement(sql: string, all: Token[], from = 0): { text: string; tokens: Token[] } {
  const end = all.findIndex((token, at) => at >= from && isMark(token, ";"));
  const tokens = end < 0 ? all : all.slice(0, end);
  if (!all.slice(tokens.length).every((token) => isMark(token, ";"))) throw new Unfit("it has more than one statement");
  if (tokens.length === 0) throw new Unfit("it has no statement");
  return { text: sql.slice(0, all[end]?.start), tokens };
}

export function isMark(token: Token | undefined, text: string): boolean {
  return token?.kind === "other" && token.text === text;
}

/** The statement with single spaces, no comments, and `"` for whatever is quoted. */
export function outline(tokens: Token[]): string {
  return tokens.map(({ kind, text }) => (kind === "quoted" ? '"' : text)).join(" ");
}

/** Refuses a statement that has one of these phrases outside its quotes, or calls one of these functions. */
export function refuseAny(tokens: Token[], phrases: RegExp, functions: RegExp): void {
  const phrase = phrases.exec(` ${outline(tokens)} `)?.[0];
  if (phrase) throw new Unfit(`it has ${phrase.trim().toUpperCase()}`);
  const call = tokens.find(({ text }, at) => isMark(tokens[at + 1], "(") && functions.test(text));
  if (call) throw new Unfit(`it calls ${call.text}, which does more than read rows`);
}

export function isParameter({ kind, text }: Token): boolean {
  return kind === "other" && /^(?:\?|[$@:].)/.test(text);
}

/** Where in `params` each parameter is that comes first in an `IN (…)`. */
export function membersIn(tokens: Token[]): number[] {
  const places = new Map<Token | string, number>();
  return tokens.flatMap((token, at) => {
    if (!isParameter(token)) return [];
    const name = token.text === "?" ? token : token.text;
    if (!places.has(name)) places.set(name, Number(/^.([1-9]\d*)$/.exec(token.text)?.[1] ?? places.size + 1) - 1);
    return at > 1 && outline(tokens.slice(at - 2, at)) === "in (" ? (places.get(name) ?? []) : [];
  });
}

export function isOrdered(tokens: Token[]): boolean {
  let depth = 0;
  return tokens.some((token) => {
    depth += Number(isMark(token, "(")) - Number(isMark(token, ")"));
    return depth === 0 && token.kind === "word" && token.text === "order";
  });
}
