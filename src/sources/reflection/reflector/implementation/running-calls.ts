// The calls that a function makes when it runs, without those of the methods and listeners that it only defines.
import { ts } from "ts-morph";
import type { SeenCall } from "../../../../safety/effect-rules/unseen-writes.js";
import { nameOf, unwrap } from "./expressions.js";

export interface RunningCall extends SeenCall {
  /** What it is called on: nothing or a module, `this`, a class, or any other object. `new` constructs a class. */
  on: "nothing" | "this" | "class" | "object" | "new";
}

const known = new WeakMap<ts.Node, RunningCall[]>();

/** For a class, the calls of its constructor. */
export function runningCalls(definition: ts.Node): RunningCall[] {
  const cached = known.get(definition);
  if (cached) return cached;
  const calls: RunningCall[] = [];
  const visit = (node: ts.Node, above: ts.Node[]): void => {
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) calls.push(readCall(node, above));
    else if (ts.isTaggedTemplateExpression(node))
      calls.push({ name: "", holder: "", on: "object", waited: true, texts: textsOf(node.template) });
    const within = [node, ...above];
    ts.forEachChild(node, (child) => void (runsLater(child, node) || visit(child, within)));
  };
  const code = codeOf(definition);
  if (code) visit(code, []);
  known.set(definition, calls);
  return calls;
}

/** Undefined where the name holds no code of its own. */
export function codeOf(node: ts.Node): ts.Node | undefined {
  if (ts.isClassLike(node)) return node.members.find(ts.isConstructorDeclaration);
  if (ts.isFunctionLike(node)) return node;
  const holdsValue = ts.isPropertyAssignment(node) || ts.isPropertyDeclaration(node) || ts.isVariableDeclaration(node);
  const value = ts.isBinaryExpression(node) ? node.right : holdsValue ? node.initializer : undefined;
  return value && (ts.isFunctionLike(value) || ts.isClassLike(value)) ? codeOf(value) : undefined;
}

function runsLater(node: ts.Node, parent: ts.Node): boolean {
  if (ts.isClassLike(node)) return true;
  if (!ts.isFunctionLike(node)) return false;
  if (ts.isCallExpression(parent)) return /^(?:on|once|add\w*Listener)$/.test(nameOf(parent.expression));
  return !ts.isNewExpression(parent) && !ts.isParenthesizedExpression(parent);
}

function readCall(call: ts.CallExpression | ts.NewExpression, [parent, ...above]: ts.Node[]): RunningCall {
  const callee = unwrap(call.expression);
  const receiver = ts.isPropertyAccessExpression(callee) ? callee.expression : undefined;
  const holder = receiver ? nameOf(receiver) : "";
  const waited =
    parent !== undefined &&
    (ts.isAwaitExpression(parent) ||
      ts.isYieldExpression(parent) ||
      (ts.isPropertyAccessExpression(parent) && /^(?:then|catch|finally)$/.test(parent.name.text)) ||
      (ts.isReturnStatement(parent) && isAsync(above.find(ts.isFunctionLike))));
  const on = ts.isNewExpression(call) ? "new" : receiverKind(receiver, holder);
  return { name: nameOf(callee), holder, on, waited, texts: (call.arguments ?? []).flatMap(textsOf) };
}

function receiverKind(receiver: ts.Expression | undefined, holder: string): RunningCall["on"] {
  if (!receiver || /_\d$/.test(holder)) return "nothing";
  if (receiver.kind === ts.SyntaxKind.ThisKeyword || /^(?:_this|self)$/.test(holder)) return "this";
  return /^[A-Z]/.test(holder) ? "class" : "object";
}

function isAsync(node: ts.SignatureDeclaration | undefined): boolean {
  return node !== undefined && (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async) !== 0;
}

/** How an argument's text begins, or that of its `op` or `command`. */
function textsOf(node: ts.Expression): string[] {
  if (ts.isStringLiteralLike(node)) return [node.text];
  if (ts.isTemplateExpression(node)) return [node.head.text];
  if (ts.isBinaryExpression(node)) return textsOf(node.left);
  if (ts.isArrayLiteralExpression(node)) return node.elements.slice(0, 1).flatMap(textsOf);
  if (!ts.isObjectLiteralExpression(node)) return [];
  return node.properties
    .filter(ts.isPropertyAssignment)
    .filter(({ name }) => /^(?:op|operation|cmd|command|action|method|type|sql|text)$/.test(nameOf(name)))
    .flatMap(({ initializer }) => textsOf(initializer));
}
