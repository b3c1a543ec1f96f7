// What single expressions of an SDK's source spell.
import { ts } from "ts-morph";

/** A URL path, with each interpolated value as `{name}`, or as `{+name}` where nothing is seen to escape it. */
export function routeOf(node: ts.Expression): string | undefined {
  const text = spelled(node) ?? "";
  return /^[^\s]*\/[^\s]*$/.test(text) ? text : undefined;
}

function spelled(node: ts.Expression): string | undefined {
  const template = ts.isTaggedTemplateExpression(node) ? node.template : node;
  if (ts.isStringLiteralLike(template)) return template.text;
  if (ts.isTemplateExpression(template)) {
    const spans = template.templateSpans.map(
      (span) => placeholder(span.expression, template !== node) + span.literal.text,
    );
    return template.head.text + spans.join("");
  }
  if (!ts.isBinaryExpression(node) || node.operatorToken.kind !== ts.SyntaxKind.PlusToken) return undefined;
  return [node.left, node.right].map((side) => spelled(side) ?? placeholder(side, false)).join("");
}

function placeholder(value: ts.Expression, escaped: boolean): string {
  if (!ts.isCallExpression(value)) return `{${escaped ? "" : "+"}${nameOf(value)}}`;
  const callee = value.expression;
  if (ts.isPropertyAccessExpression(callee) && /^(?:join|toString|trim|to(?:Lower|Upper)Case)$/.test(nameOf(callee)))
    return placeholder(callee.expression, escaped);
  // Any other function is taken to escape its argument.
  return placeholder(value.arguments[0] ?? callee, escaped || !/^(?:String|encodeURI)$/.test(nameOf(callee)));
}

/** The variables and properties that an expression is made from: `join(options.folder, name)` gives folder and name. */
export function namesIn(node: ts.Expression): string[] {
  if (ts.isCallExpression(node)) return node.arguments.flatMap(namesIn);
  if (ts.isBinaryExpression(node)) return [node.left, node.right].flatMap(namesIn);
  if (ts.isTemplateExpression(node)) return node.templateSpans.flatMap((span) => namesIn(span.expression));
  return ts.isIdentifier(node) || (ts.isPropertyAccessExpression(node) && !isOnThis(node)) ? [nameOf(node)] : [];
}

/** `this`, or a property of it at any depth. */
export function isOnThis(node: ts.Expression): boolean {
  if (ts.isPropertyAccessExpression(node)) return isOnThis(node.expression);
  return node.kind === ts.SyntaxKind.ThisKeyword || /^(?:_this|self)$/.test(nameOf(node));
}

/** Compiled code calls an import as `(0, module.name)(…)`. */
export function unwrap(node: ts.Expression): ts.Expression {
  if (ts.isParenthesizedExpression(node)) return unwrap(node.expression);
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken ? node.right : node;
}

export function nameOf(node: ts.Node): string {
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  return ts.isIdentifier(node) || ts.isStringLiteral(node) ? node.text : "";
}
