// What a statement is, by its tokens. SQLite's own parser has the last word, in `local.ts`.
import type { Json } from "../../catalog/schema.js";
import { SETS_UP_SESSION, type Statement, Unfit } from "../sql/dialect.js";
import {
  isMark,
  isOrdered,
  isParameter,
  membersIn,
  onlyStatement,
  outline,
  refuseAny,
  tokensOf,
} from "../sql/tokens.js";
import { boundValue } from "../sql/values.js";

const GRAMMAR = new RegExp(
  [
    // A variable's name may end in parentheses, inside which a quote is no quote.
    String.raw`(?<unreadable>[$@:#][\w$:\x80-\uffff]{1,200}\(|[$@:#][\w$:\x80-\uffff]{201})`,
    String.raw`(?<blank>[ \t-\r\ufeff]+|--[^\n]*|/\*[^]*?(?:\*/|$))`,
    String.raw`(?<quoted>'[^']*'?|"[^"]*"?|\x60[^\x60]*\x60?|\[[^\]]*\]?)`,
    String.raw`\?\d*|[$@:][\w$\x80-\uffff]+|\d+\.?\d*(?:e[+-]?\d+)?`,
    String.raw`(?<word>[\w$\x80-\uffff]+)|[^]`,
  ].join("|"),
  "gi",
);

const QUERY = /^(?:select|with|values)\b/;
const EXPLAIN = /^explain (?:query plan )?(?:select|with|values)\b/;
/** Those that describe what their argument names, and those that tell a setting when they have none. */
const PRAGMA =
  /^pragma (?:\S+ \. )?(?:(?:(?:table|index)_(?:x?info|list)|foreign_key_(?:list|check)|(?:integrity|quick)_check)\b|(?:\w+_(?:list|count|version|size|mode)|compile_options|encoding|foreign_keys|application_id|auto_vacuum|synchronous|query_only)$)/;
const WRITES = / (?:into|insert|update|delete) /;
const UNHELD = /^(?:load_extension|readfile|writefile|edit|fts3_tokenizer)$/;
const TRANSACTION = /^(?:begin|commit|end|rollback|savepoint|release)\b/;
/** Any other is a setting of the session, which ends with the call, or does nothing inside a transaction. */
const LASTING_PRAGMA =
  /^pragma (?:\S+ \. )?(?:user_version|application_id|defer_foreign_keys|optimize|incremental_vacuum)\b/;

export function reading(sql: string): Statement {
  const { text, tokens } = onlyStatement(sql, tokensOf(sql, GRAMMAR));
  const shape = outline(tokens);
  if (![QUERY, EXPLAIN, PRAGMA].some((kind) => kind.test(shape)))
    throw new Unfit(
      `it begins with ${outline(tokens.slice(0, /^(?:pragma|explain)/.test(shape) ? 3 : 1)).toUpperCase()}`,
    );
  refuseAny(tokens, WRITES, UNHELD);
  // A comment that is never closed would take in what is put after the statement.
  const end =
    text.lastIndexOf("/*") > (tokens.at(-1)?.start ?? 0) && tokensOf(`${text}\n1`, GRAMMAR).length === tokens.length;
  return {
    text: end ? `${text} */` : text,
    isQuery: QUERY.test(shape),
    isOrdered: isOrdered(tokens),
    members: membersIn(tokens),
  };
}

export function writing(sql: string): Statement {
  const all = tokensOf(sql, GRAMMAR);
  const shape = outline(all);
  if (TRANSACTION.test(shape)) throw new Unfit("sql.write begins and commits the transaction itself");
  if (/^(?:pragma|attach|detach)\b/.test(shape) && !LASTING_PRAGMA.test(shape) && !PRAGMA.test(shape))
    throw new Unfit(SETS_UP_SESSION);
  const isTrigger = /^create (?:temp\w* )?trigger\b/.test(shape);
  const bodyEnd = isTrigger ? all.findIndex((token, at) => token.text === "end" && isMark(all[at - 1], ";")) : 0;
  return { text: onlyStatement(sql, all, bodyEnd).text, isQuery: false, members: membersIn(all) };
}

/** Whether a script ends with a transaction that it has begun and not ended. */
export function leavesTransactionOpen(sql: string): boolean {
  const steps = outline(tokensOf(sql, GRAMMAR))
    .replace(/\bcreate (?:temp\w* )?trigger\b.*? ; end\b/g, "")
    .split(";");
  const last = steps
    .map((step) => step.trim())
    .findLast((step) => TRANSACTION.test(step) && !/^rollback .*\bto\b/.test(step));
  return /^(?:begin|savepoint)/.test(last ?? "");
}

export type Bound = Buffer | string | number | bigint | null;

/** As the drivers take them: a list for `?`, and by name for `?1`, `$1` or `:name`. Drivers bind a missing one as null. */
export function bindings(sql: string, params: Json[]): Bound[] | Record<string, Bound> {
  const written = tokensOf(sql, GRAMMAR)
    .filter(isParameter)
    .map(({ text, start }) => sql.slice(start + 1, start + text.length));
  const names = [...new Set(written)];
  const isPlain = names.every((name) => name === "");
  if (!isPlain && names.includes("")) throw new Error("It mixes ? with named or numbered parameters.");
  const placeOf = (name: string, at: number): number => (/^[1-9]\d*$/.test(name) ? Number(name) - 1 : at);
  const count = isPlain ? written.length : Math.max(...names.map(placeOf)) + 1;
  if (count !== params.length) throw new Error(`It has ${count} parameters, and params has ${params.length}.`);
  const values = params.map(boundValue).map((value) =>
    // A number is bound as a real, which a text column would keep as 7.0.
    typeof value === "boolean" || (typeof value === "number" && Number.isInteger(value)) ? BigInt(value) : value,
  );
  return isPlain ? values : Object.fromEntries(names.map((name, at) => [name, values[placeOf(name, at)] ?? null]));
}
