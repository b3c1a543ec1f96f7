// What a statement is, by PostgreSQL's own parser.
import { messageOf } from "../../values/shapes.js";
import { property } from "../../values/members.js";
import { SETS_UP_SESSION, type Statement, Unfit } from "../sql/dialect.js";

const READS = ["SelectStmt", "ExplainStmt", "VariableShowStmt"];
const CLAUSES: Record<string, string> = { intoClause: "has INTO", lockingClause: "locks rows" };
const PREPARABLE = ["SelectStmt", "InsertStmt", "UpdateStmt", "DeleteStmt", "MergeStmt"];
/** They run the queries that they are given as text. Where each is written out, it is judged as this one is. */
const TAKES_QUERIES = /^(?:crosstab\d?|ts_stat)$/;

export async function reading(sql: string, isInner = false): Promise<Statement> {
  const { text, tree } = await parsed(sql);
  const calls = new Set<string>();
  const pending: unknown[] = [tree];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (typeof node !== "object" || node === null) continue;
    for (const [key, value] of Object.entries<unknown>({ ...node })) {
      if (/^[A-Z]\w*Stmt$/.test(key) && !READS.includes(key)) throw new Unfit(`it has ${spelled(key)}`);
      if (Object.hasOwn(CLAUSES, key)) throw new Unfit(`it ${CLAUSES[key]}`);
      const called = key === "funcname" ? namesIn(value).at(-1) : undefined;
      if (called) for (const name of isInner ? [called] : await callsBy(called, node)) calls.add(name);
      // `(value).name` and `row.name` call `name(value)` where there is no such field.
      const fields = key === "indirection" ? namesIn(value) : key === "fields" ? namesIn(value).slice(1) : [];
      for (const name of fields) if (name.includes("_")) calls.add(name);
      pending.push(value);
    }
  }
  const select = property(tree, "SelectStmt");
  return {
    text,
    isQuery: select !== undefined,
    isOrdered: !!property(select, "sortClause"),
    calls: [...calls],
    isPreparable: select !== undefined,
  };
}

async function callsBy(name: string, call: object): Promise<string[]> {
  const args = property(call, "args");
  if (!TAKES_QUERIES.test(name) || !Array.isArray(args)) return [name];
  const texts = args.map((arg) => property(property(property(arg, "A_Const"), "sval"), "sval"));
  if (!texts.every((text) => typeof text === "string")) return [name];
  const queries = await Promise.all(
    texts.slice(0, name === "ts_stat" ? 1 : undefined).map((text) => reading(text, true)),
  );
  return queries.flatMap(({ calls = [] }) => calls);
}

export async function writing(sql: string, isAlone: boolean): Promise<Statement> {
  const { text, tree } = await parsed(sql);
  if (property(tree, "TransactionStmt")) throw new Unfit("sql.write begins and commits the transaction itself");
  if (isAlone && property(tree, "VariableSetStmt")) throw new Unfit(SETS_UP_SESSION);
  const copy = property(tree, "CopyStmt");
  if (copy && !property(copy, "filename")) throw new Unfit("COPY has no STDIN or STDOUT here");
  return { text, isQuery: false, isPreparable: PREPARABLE.some((kind) => property(tree, kind)) };
}

async function parsed(sql: string): Promise<{ text: string; tree: unknown }> {
  const { parse, loadModule } = await import("libpg-query");
  await loadModule();
  const { stmts = [] } = await parse(sql).catch((error: unknown) => {
    throw new SyntaxError(messageOf(error) + (sql.includes("?") ? ". Parameters are written $1, $2, and not ?" : ""));
  });
  const [only, second] = stmts;
  if (!only || second) throw new Unfit(`it has ${only ? "more than one" : "no"} statement`);
  const { stmt, stmt_location: start = 0, stmt_len: length } = only;
  return { text: Buffer.from(sql).toString("utf8", start, length ? start + length : undefined), tree: stmt };
}

function namesIn(list: unknown): string[] {
  const names = Array.isArray(list) ? list.map((node) => property(property(node, "String"), "sval")) : [];
  return names.filter((name) => typeof name === "string");
}

function spelled(kind: string): string {
  const words = kind.replace(/^Variable|Stmt$/g, "").replace(/\B[A-Z]/g, " $&");
  return `a ${words.toUpperCase()} statement`.replace(/^a(?= [AEIOU])/, "an");
}
