// Turns what a model sends into one async function in JavaScript, with each line where it was.
import { type Statement, parse, tokenizer } from "acorn";
import { transform } from "sucrase";
import { property } from "../../values/members.js";
import { messageOf } from "../../values/shapes.js";
import type { GuestFailure } from "../messages.js";

const FENCED = /^(\s*)(`{3,})[\w-]*([^]*?)\2\s*$/;
const [OPEN, CLOSE] = ["(async () => {", "\n})"];

export function compile(given: string): string | GuestFailure {
  const code = given.replace(/^\uFEFF/, "").replace(FENCED, "$1$3");
  // A module's entry point, or a function with no name, is no statement of a body.
  const unexported = code
    .replace(/^export default /m, "return ")
    .replace(/^export (?=async |function |const |type |interface )/gm, "");
  const spellings = new Set([
    withLastObject(code),
    code,
    unexported,
    code.replace(/^(\s*(?:\/\/.*\n\s*)*)(?=(?:async )?function\s*\()/, "$1return "),
  ]);
  let first: unknown;
  for (const spelling of spellings) {
    try {
      const options = { disableESTransforms: true, keepUnusedImports: true };
      return marked(answering(transform(OPEN + spelling + CLOSE, { transforms: ["typescript"], ...options }).code));
    } catch (error) {
      first ??= error;
    }
  }
  const line = Math.min(Number(property(property(first, "loc"), "line")) || 1, code.split("\n").length);
  const imports = /^\s*import\b/.test(code.split("\n")[line - 1] ?? "");
  return {
    message: `SyntaxError: ${imports ? "a program cannot import" : messageOf(first).replace(/ \(\d+:\d+\)$/, "")}`,
    hint: "Nothing was run. Send the body of an async function, in which each SDK is a global.",
    line,
  };
}

/** QuickJS keeps no line for a destructuring or a literal, and would blame an earlier one. An idle name has a line. */
function marked(source: string): string {
  const tokens = tokensOf(source);
  const textAt = (at: number): string => tokens[at]?.text ?? "";
  const pieces = tokens.map(({ start, text }, at) => {
    const [before, after, rest] = [
      textAt(at - 1),
      textAt(at + 1),
      source.slice(start + text.length, tokens[at + 1]?.start),
    ];
    const isMember = /^\??\.$/.test(before);
    if (/^(?:const|let)$/.test(text) && /^[[{]$/.test(after) && before !== "(" && !isMember)
      return `;Object;${text}${rest}`;
    // Null by a name. Parentheses could join it to the line before.
    if (text === "null" && /^[.[]$/.test(after) && !isMember) return `Object.prototype.__proto__${rest}`;
    const isLoopedOver = before === "of" && /^(?:const|let|var)$/.test(textAt(at - 3)) && /^[{\d]/.test(text);
    return (isLoopedOver ? " Object&&" : "") + text + rest;
  });
  return pieces.join("");
}

/** Makes the last expression the answer, and runs a function that is all there is to the program. */
function answering(source: string): string {
  const [whole, ...others] = parse(source, { ecmaVersion: "latest", locations: true }).body;
  const wrapper = whole?.type === "ExpressionStatement" ? whole.expression : undefined;
  if (others.length > 0 || wrapper?.type !== "ArrowFunctionExpression" || wrapper.body.type !== "BlockStatement")
    throw new Error("a } closes nothing");
  const statements = wrapper.body.body.filter(({ type }) => type !== "EmptyStatement");
  const last = statements.at(-1);
  const expression =
    last?.type === "ExpressionStatement" ? last.expression : last?.type === "ReturnStatement" && last.argument;
  const entry = entryIn(statements);
  if (last && expression) {
    const text = source.slice(expression.start, expression.end);
    const isFunction = /FunctionExpression$/.test(expression.type) || text === entry;
    const breaks = source.slice(last.start, expression.start).replace(/[^\n]/g, "");
    const returned = `;return (${breaks}${text})${isFunction ? "()" : ""};`;
    return source.slice(0, last.start) + returned + source.slice(last.end);
  }
  if (entry) return `${source.slice(0, -CLOSE.length)}\n;return ${entry}();${CLOSE}`;
  return endsOf(last).reduceRight(
    (text, { start, end }) => `${text.slice(0, start)}{return ${text.slice(start, end)}}${text.slice(end)}`,
    source,
  );
}

/** The expressions in which an `if` or a `try` can end. */
function endsOf(statement: Statement | null | undefined): Statement[] {
  if (statement?.type === "IfStatement") return [statement.consequent, statement.alternate].flatMap(endsOf);
  if (statement?.type === "TryStatement") return [statement.block, statement.handler?.body].flatMap(endsOf);
  if (statement?.type === "BlockStatement") return endsOf(statement.body.at(-1));
  return statement?.type === "ExpressionStatement" ? [statement] : [];
}

/** JavaScript takes a last `{ a, b }` for a block, and `{ a: 1, b: 2 }` for a mistake. */
function withLastObject(code: string): string {
  let tokens: ReturnType<typeof tokensOf>;
  try {
    tokens = tokensOf(code);
  } catch {
    // The parser will say what is wrong.
    return code;
  }
  while (tokens.at(-1)?.text === ";") tokens.pop();
  let depth = 0;
  const at = tokens.findLastIndex(({ label }) => (depth += Number(label === "}") - Number(label.endsWith("{"))) === 0);
  const [before, open, first, second] = [-1, 0, 1, 2].map((step) => tokens[at + step]);
  const isObject = open?.text === "{" && (first?.text === "..." || /^[,:}]$/.test(second?.text ?? ""));
  const startsStatement =
    !before || before.text === ";" || (before.text === "}" && code[(open?.start ?? 0) - 1] === "\n");
  return isObject && startsStatement ? `${code.slice(0, open.start)};return ${code.slice(open.start)}` : code;
}

function tokensOf(source: string): { start: number; label: string; text: string }[] {
  return [...tokenizer(source, { ecmaVersion: "latest" })].map(({ start, end, type }) => ({
    start,
    label: type.label,
    text: source.slice(start, end),
  }));
}

/** The name of the function to run, where the program only declares things. */
function entryIn(statements: Statement[]): string | undefined {
  const declared = statements.filter(
    ({ type }, at) => !(at === statements.length - 1 && /^(?:Return|Expression)Statement$/.test(type)),
  );
  const names = declared.flatMap((one) => {
    if (one.type === "FunctionDeclaration") return [one.id.name];
    const declarations = one.type === "VariableDeclaration" ? one.declarations : [];
    return declarations.flatMap(({ id, init }) =>
      id.type === "Identifier" && /FunctionExpression$/.test(init?.type ?? "") ? [id.name] : [],
    );
  });
  // One that something else has already called must not run twice.
  const calls = (one: Statement): boolean =>
    one.type === "VariableDeclaration"
      ? one.declarations.some(({ init }) => /^(?:Await|Call)Expression$/.test(init?.type ?? ""))
      : one.type !== "FunctionDeclaration" && one.type !== "ClassDeclaration";
  return declared.some(calls) ? undefined : names.includes("main") ? "main" : names.at(-1);
}
