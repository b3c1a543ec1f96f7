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

/** QuickJS keeps no line for a destructuring, and would blame an earlier one. An idle statement before it has a line. */
function marked(source: string): string {
  const tokens = [...tokenizer(source, { ecmaVersion: "latest" })].map(({ start, end }) => ({
    start,
    text: source.slice(start, end),
  }));
  const starts = tokens
    .filter(({ text }, at) => {
      const [before, after] = [tokens[at - 1]?.text ?? "", tokens[at + 1]?.text ?? ""];
      return /^(?:const|let)$/.test(text) && /^[[{]$/.test(after) && !/^(?:\(|\??\.)$/.test(before);
    })
    .map(({ start }) => start);
  return [0, ...starts].map((start, at) => source.slice(start, starts[at])).join(";Object;");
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
    const breaks = (from: number, to: number): string => source.slice(from, to).replace(/[^\n]/g, "");
    const returned = `;return (${breaks(last.start, expression.start)}${text})${isFunction ? "()" : ""};`;
    return source.slice(0, last.start) + returned + source.slice(last.end);
  }
  return entry ? `${source.slice(0, -CLOSE.length)}\n;return ${entry}();${CLOSE}` : source;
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
