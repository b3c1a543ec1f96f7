// The first layer: what kind of statement it is. It needs no connection, so a dry run passes through it too.
import { CallError } from "../../contract/call-error.js";
import { isRecord } from "../../values/shapes.js";
import { type Dialect, type Statement, Unfit } from "./dialect.js";
import { base64In } from "./values.js";

const LONGEST_SQL = 1_000_000;
const BASE64 = /^[A-Za-z0-9+/_-]*={0,2}$/;
/** A statement is judged before its call and used in it, and agents repeat themselves. */
const REMEMBERED = { statements: 200, chars: 10_000 };

const known = new WeakMap<Dialect, Map<string, Statement>>();

export async function readingOf(dialect: Dialect, sql: string): Promise<Statement> {
  const remembered = known.get(dialect) ?? new Map<string, Statement>();
  known.set(dialect, remembered);
  const statement = remembered.get(sql) ?? (await judged("sql", sql, () => dialect.reading(sql), notARead));
  if (remembered.size >= REMEMBERED.statements) remembered.clear();
  if (sql.length <= REMEMBERED.chars) remembered.set(sql, statement);
  return statement;
}

export function writingOf(dialect: Dialect, sql: string, at: number, of: number): Promise<Statement> {
  const path = `statements.${at}.sql`;
  const refusal = (reason: string): CallError => invalid(path, reason);
  return judged(path, sql, () => dialect.writing(sql, of === 1), refusal);
}

/** Throws for the arguments of a `sql.*` operation that would not be run. */
export async function checkStatements(dialect: Dialect, args: Record<string, unknown>): Promise<void> {
  if (typeof args.sql === "string") checkMembers("params", await readingOf(dialect, args.sql), args.params);
  checkParams("params", args.params);
  const statements: unknown[] = Array.isArray(args.statements) ? args.statements : [];
  for (const [at, { sql, params }] of statements.filter(isRecord).entries()) {
    checkMembers(`statements.${at}.params`, await writingOf(dialect, String(sql), at, statements.length), params);
    checkParams(`statements.${at}.params`, params);
  }
}

export function notARead(reason: string): CallError {
  return new CallError({
    code: "denied",
    origin: "policy",
    message: `sql.read runs one statement that only reads, and ${reason}.`,
    hint: "It was not run. Give values in params, and quote a name that is also a keyword. To change anything, use sql.write.",
  });
}

export function invalid(path: string, reason: string): CallError {
  const message = `${path}: ${reason}`;
  return new CallError({ code: "invalid_arguments", origin: "arguments", message, hint: "Nothing was changed." });
}

async function judged(
  path: string,
  sql: string,
  judge: () => Statement | Promise<Statement>,
  refusal: (reason: string) => CallError,
): Promise<Statement> {
  if (sql.length > LONGEST_SQL) throw invalid(path, `it is longer than ${LONGEST_SQL} characters`);
  // Code in C would stop reading there.
  if (sql.includes("\0")) throw invalid(path, "it has a NUL character");
  if (sql.trim() === "") throw invalid(path, "it is empty");
  try {
    return await judge();
  } catch (error) {
    if (error instanceof SyntaxError) throw invalid(path, error.message);
    throw error instanceof Unfit ? refusal(error.message) : error;
  }
}

/** A list would be bound as one text, which `IN` never matches and `NOT IN` always does. */
function checkMembers(path: string, { members = [] }: Statement, params: unknown): void {
  const at = members.find((place) => Array.isArray(params) && Array.isArray(params[place]));
  if (at !== undefined)
    throw invalid(`${path}.${at}`, "IN takes one parameter for each value, and not a list: IN (?, ?, ?)");
}

function checkParams(path: string, param: unknown): void {
  if (!BASE64.test(base64In(param) ?? "")) throw invalid(path, "it is not base64");
  if (typeof param !== "object" || param === null) return;
  for (const [key, inner] of Object.entries(param)) checkParams(`${path}.${key}`, inner);
}
