import { ts } from "ts-morph";

/** What one function's own text shows. */
export interface Scan {
  verbs: Set<string>;
  route?: string;
  /** Methods called on `this`, and functions and constants used by name. */
  local: Set<string>;
  /** Methods called on other objects. */
  foreign: Set<string>;
  usesFiles: boolean;
  /** The GraphQL operations that it sends, each as `query name` or `mutation name`. */
  graphql: Set<string>;
  /** Its verb is a parameter, so any verb that it spells out is only a default. */
  takesVerb: boolean;
  /** It is no function but an object that describes an endpoint. */
  constant: boolean;
}

const VERB = /^(GET|HEAD|OPTIONS|POST|PUT|PATCH|DELETE)(?: (\S+))?$/;
const VERB_KEY = /^(?:method|httpMethod|http_method|verb)$/;
const VERB_METHOD = /^(get|head|post|put|patch|delete|del)(?:APIList|Json|JSON|Request|Form)?$/;
const HTTP_RECEIVER =
  /^_?(?:http|httpClient|httpRequest|axios|ky|got|superagent|RequestHelper|requester|fetcher|path|pathUnchecked)$/i;
const ROUTE_KEY = /^(?:path|fullPath|url|uri|localVarPath|endpoint)$/;
const ENDPOINT_CONSTANT = /[a-z](?:Spec|Endpoint|Operation|Route)$/;
const FILE_CALL =
  /^(?:fs)?(?:create(?:Read|Write)Stream|(?:read|write|append|copy)File(?:Sync)?|mkdir(?:Sync)?)$|ToLocalFile$/i;

const scans = new WeakMap<ts.Node, Scan>();

export function scan(root: ts.Node): Scan {
  const known = scans.get(root);
  if (known) return known;
  const value = ts.isBinaryExpression(root)
    ? root.right
    : ts.isVariableDeclaration(root)
      ? root.initializer
      : undefined;
  const constant = value !== undefined && ts.isObjectLiteralExpression(value);
  const found: Scan = {
    verbs: new Set(),
    local: new Set(),
    foreign: new Set(),
    graphql: new Set(),
    usesFiles: false,
    takesVerb: false,
    constant,
  };
  const visit = (node: ts.Node): void => {
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) readCall(node, found);
    else if (ts.isPropertyAssignment(node) || ts.isVariableDeclaration(node)) readNamedValue(node, found);
    else if (ts.isIdentifier(node) && ENDPOINT_CONSTANT.test(node.text)) found.local.add(node.text);
    else if (ts.isStringLiteralLike(node) && node.text.includes(" ")) addVerb(node, found);
    else if (
      (ts.isParameter(node) || ts.isBindingElement(node) || ts.isShorthandPropertyAssignment(node)) &&
      VERB_KEY.test(nameOf(node.name))
    )
      found.takesVerb = true;
    ts.forEachChild(node, visit);
  };
  visit(root);
  scans.set(root, found);
  return found;
}

function readCall(call: ts.CallExpression | ts.NewExpression, found: Scan): void {
  const callee = unwrap(call.expression);
  const name = nameOf(callee);
  const args = call.arguments ?? [];
  const receiver = ts.isPropertyAccessExpression(callee) ? callee.expression : undefined;
  const onThis =
    receiver && (receiver.kind === ts.SyntaxKind.ThisKeyword || /^(?:_this|self)$|_1$/.test(nameOf(receiver)));
  if (ts.isCallExpression(call)) (receiver && !onThis ? found.foreign : found.local).add(name);
  readGraphql(call, name, found);
  if (FILE_CALL.test(name)) found.usesFiles = true;

  const verb = VERB_METHOD.exec(name)?.[1];
  const route = args.slice(0, 2).map(routeOf).find(Boolean);
  const [first] = args;
  const toHttp = receiver && HTTP_RECEIVER.test(nameOf(ts.isCallExpression(receiver) ? receiver.expression : receiver));
  const looksHttp =
    (first && routeOf(first)) ??
    (toHttp ||
      (first &&
        receiver &&
        /^(?:url|path|endpoint)$/.test(nameOf(first)) &&
        !/cache|map|store/i.test(nameOf(receiver))));
  if (verb && looksHttp) found.verbs.add(verb === "del" ? "DELETE" : verb.toUpperCase());
  const before = found.verbs.size;
  if (!/^(?:includes|indexOf|has|test|startsWith)$/.test(name))
    for (const argument of args) addVerb(argument, found, /request/i.test(name));
  if ((verb && looksHttp) || found.verbs.size > before || name === "path") found.route ??= route;
}

/** Generators write `new IssueQuery(…)` or `wrap(…, "issue", "query")`; people write the document in place. */
function readGraphql(call: ts.CallExpression | ts.NewExpression, callee: string, found: Scan): void {
  const [, operation, kind] = (ts.isNewExpression(call) && /^(\w+)(Query|Mutation)$/.exec(callee)) || [];
  if (kind) found.graphql.add(`${kind} ${operation}`.toLowerCase());
  const texts = (call.arguments ?? []).map((argument) => {
    const literal = ts.isTaggedTemplateExpression(argument) ? argument.template : argument;
    return ts.isStringLiteralLike(literal) ? literal.text : "";
  });
  for (const [index, text] of texts.entries()) {
    const document = /^\s*(query|mutation)\b[^{]*\{/.exec(text)?.[1];
    if (document) found.graphql.add(`${document} *`);
    else if (text === "query" || text === "mutation") found.graphql.add(`${text} ${texts[index - 1]}`.toLowerCase());
  }
}

function readNamedValue({ name, initializer }: ts.PropertyAssignment | ts.VariableDeclaration, found: Scan): void {
  if (!initializer) return;
  if (ROUTE_KEY.test(nameOf(name))) found.route ??= routeOf(initializer);
  if (!VERB_KEY.test(nameOf(name))) return;
  if (ts.isConditionalExpression(initializer))
    for (const value of [initializer.whenTrue, initializer.whenFalse]) addVerb(value, found, true);
  else if (addVerb(initializer, found, true)) return;
  // `method: getUser.method` points at a constant that describes the endpoint.
  else if (ts.isPropertyAccessExpression(initializer)) found.local.add(nameOf(initializer.expression));
  else found.takesVerb = true;
}

function addVerb(node: ts.Expression, found: Scan, anyCase = false): boolean {
  const constant = ts.isPropertyAccessExpression(node) && /method|verb/i.test(nameOf(node.expression));
  const text = ts.isStringLiteralLike(node) ? node.text : constant ? node.name.text : "";
  const [, verb, route] = VERB.exec((anyCase || constant) && !text.includes(" ") ? text.toUpperCase() : text) ?? [];
  if (verb === undefined || (route !== undefined && !/^[/{]|^https?:/.test(route))) return false;
  found.verbs.add(verb);
  found.route ??= route;
  return true;
}

/** A URL path, with each interpolated value as `{name}`, or as `{+name}` where nothing is seen to escape it. */
function routeOf(node: ts.Expression): string | undefined {
  const template = ts.isTaggedTemplateExpression(node) ? node.template : node;
  const placeholder = (value: ts.Expression): string =>
    ts.isCallExpression(value)
      ? nameOf(value.arguments[0] ?? value)
      : `${template === node ? "+" : ""}${nameOf(value)}`;
  const text = ts.isStringLiteralLike(template)
    ? template.text
    : ts.isTemplateExpression(template)
      ? template.head.text +
        template.templateSpans.map((span) => `{${placeholder(span.expression)}}${span.literal.text}`).join("")
      : "";
  return /^[^\s]*\/[^\s]*$/.test(text) ? text : undefined;
}

/** Compiled code calls an import as `(0, module.name)(…)`. */
function unwrap(node: ts.Expression): ts.Expression {
  if (ts.isParenthesizedExpression(node)) return unwrap(node.expression);
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken ? node.right : node;
}

function nameOf(node: ts.Node): string {
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  return ts.isIdentifier(node) || ts.isStringLiteral(node) ? node.text : "";
}
