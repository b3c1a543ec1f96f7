// What a statement is, by its tokens. The server's own parser has the last word, in `session.ts`.
import { SETS_UP_SESSION, type Statement, Unfit } from "../sql/dialect.js";
import {
  type Token,
  isMark,
  isOrdered,
  membersIn,
  onlyStatement,
  outline,
  refuseAny,
  tokensOf,
} from "../sql/tokens.js";

const plain = (quote: string): string => `${quote}[^${quote}]*${quote}?`;
const escaped = (quote: string): string => String.raw`${quote}[^${quote}\\]*(?:\\[^][^${quote}\\]*)*${quote}?`;
const grammar = (...quotes: string[]): RegExp =>
  new RegExp(
    [
      // A comment that runs, and a hint that sets a variable or has quotes of its own.
      String.raw`(?<unreadable>/\*M?!|/\*\+(?=(?:(?!\*/)[^])*?(?:['"\x60]|set_var))|[\\[])`,
      String.raw`(?<blank>[ \t-\r]+|(?:#|--(?![^\0- \x7f]))[^\n]*|/\*[^]*?(?:\*/|$))`,
      `(?<quoted>${[...quotes, plain("`")].join("|")})`,
      // A keyword can follow a number with no space.
      String.raw`\d+\.?\d*(?:e[+-]?\d+)?`,
      String.raw`(?<word>[\w$\x80-\uffff]+)|[^]`,
    ].join("|"),
    "gi",
  );

const USUAL = grammar(escaped("'"), escaped('"'));
/** Under the modes ANSI_QUOTES and NO_BACKSLASH_ESCAPES. */
const OTHER_MODES = [grammar(escaped("'"), plain('"')), grammar(plain("'"), plain('"'))].map(
  // A backslash outside quotes is a syntax error, unless it is the null `\N`.
  ({ source, flags }) => new RegExp(String.raw`\\n?|` + source, flags),
);

const QUERY = /^(?:\( )*(?:select|with|values|table)\b/;
const OTHER_READ = /^(?:show|explain|describe|desc|analyze(?: format = \S+)?(?: \()* (?:select|with))\b/;
const WRITES = / (?:into|update|delete|(?:insert|replace)(?! \()|for share|lock in|next value for|\. nextval) /;
const UNHELD = /^(?:load_file|get_lock|release_(?:all_)?locks?|nextval|setval|sys_(?:exec|eval)|spider_\w+)$/;
const TRANSACTION =
  /^(?:begin(?! not atomic)|start transaction|commit|rollback|xa|(?:un)?lock)\b|^set .*\bautocommit\b/;
/** Anything else may commit what came before it. */
const TRANSACTIONAL =
  /^(?:\( )*(?:insert|update|delete|replace|select|with|do|set @ (?!@)|(?:create|drop) temporary table)/;
/** Such as `set foreign_key_checks = 0`, which is for the statements after it. */
const SETTING = /^set (?:session |local |@ @ (?:(?:session|local) \. )?)?\w+ (?:: )?=/;
const NOT_OF_SESSION = /^(?:global|persist\w*|password|autocommit|character_set_\w+)$/;

export function reading(sql: string): Statement {
  const { text, tokens } = onlyStatement(sql, tokensOf(sql, USUAL));
  const shape = outline(tokens);
  if (!QUERY.test(shape) && !OTHER_READ.test(shape)) throw new Unfit(`it begins with ${tokens[0]?.text.toUpperCase()}`);
  const others = text.includes("\\") ? OTHER_MODES.filter((mode) => mayParse(text, mode)) : [];
  for (const read of [tokens, ...others.map((mode) => tokensOf(text, mode))])
    refuseAny(withNames(read), WRITES, UNHELD);
  return { text, isQuery: QUERY.test(shape), isOrdered: isOrdered(tokens), members: membersIn(tokens) };
}

/** A server refuses a statement in which its mode leaves a quote open, or a backslash outside quotes. */
function mayParse(text: string, mode: RegExp): boolean {
  const tokens = tokensOf(`${text}\n;`, mode);
  return tokens.at(-1)?.kind !== "quoted" && !tokens.some((token) => isMark(token, "\\"));
}

/** In `row.update` and `@update` a keyword is only a name. */
function withNames(tokens: Token[]): Token[] {
  return tokens.map((token, at) => {
    const [owner, mark] = [tokens[at - 2], tokens[at - 1]];
    const isJoined = isMark(mark, "@") || (isMark(mark, ".") && owner?.kind !== "other");
    const isName = isJoined && mark?.start === token.start - 1 && /^(?:update|delete|insert|replace)$/.test(token.text);
    return isName ? { ...token, kind: "quoted" } : token;
  });
}

export function writing(sql: string, isAlone: boolean): Statement {
  const tokens = tokensOf(sql, USUAL);
  const shape = outline(tokens);
  if (TRANSACTION.test(shape)) throw new Unfit("sql.write begins and commits the transaction itself");
  const isSetting = SETTING.test(shape) && !tokens.some(({ text }) => NOT_OF_SESSION.test(text));
  if (tokens[0]?.text === "use" || (isSetting && isAlone)) throw new Unfit(SETS_UP_SESSION);
  if (isSetting || TRANSACTIONAL.test(shape))
    return { text: onlyStatement(sql, tokens).text, isQuery: false, members: membersIn(tokens) };
  if (!isAlone)
    throw new Unfit(`${tokens[0]?.text.toUpperCase()} may commit by itself in MySQL, so it needs a call of its own`);
  // The body of a routine has semicolons. The server refuses to prepare two statements.
  return { text: sql, isQuery: false, commitsItself: true };
}
