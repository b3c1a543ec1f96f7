import { ts } from "ts-morph";
import { isOnThis, nameOf, namesIn, routeOf, unwrap } from "./expressions.js";

/** What one function's own text shows. */
export interface Scan {
  verbs: Set<string>;
  route?: string;
  /** Where it sends a POST. */
  posts: Set<string>;
  /** What it hands to a helper as a route or a procedure's name, with no verb. */
  targets: Set<string>;
  /** Methods called on `this`, and functions and constants used by name. */
  local: Set<string>;
  /** Only the methods called on `this`. */
  onThis: Set<string>;
  /** Methods called on other objects. */
  foreign: Set<string>;
  /** Those of them that are called on what `this` holds, and show no verb: `this.http.discard(…)`. */
  held: { holder: string; name: string }[];
  usesFiles: boolean;
  /** The names from which it makes the path of a file. */
  filePaths: Set<string>;
  parameters: Set<string>;
  /** Its parameters that become a request's whole address or its verb. */
  steering: Set<string>;
  /** It builds an object with methods, whose requests are not sent by calling it. */
  makesMethods: boolean;
  /** The GraphQL operations that it sends, each as `query name` or `mutation name`. */
  graphql: Set<string>;
  /** Its verb is a parameter, so any verb that it spells out is only a default. */
  takesVerb: boolean;
  /** It sends one request by GET or by POST, as it has a body or not. */
  getsOrPosts: boolean;
  /** It is no function but an object that describes an endpoint. */
  constant: boolean;
}

const VERB = /^(GET|HEAD|OPTIONS|POST|PUT|PATCH|DELETE)(?: (\S+))?$/;
const VERB_KEY = /^(?:method|httpMethod|http_method|verb)$/;
const VERB_METHOD = /^(get|head|post|put|patch|delete|del)(?:APIList|Json|JSON|Request|Form)?$/;
const HTTP_RECEIVER =
  /^_?(?:http|httpClient|httpRequest|axios|ky|got|superagent|RequestHelper|requester|fetcher|path|pathUnchecked)$/i;
/** What SDKs call the function that sends any request. */
const SENDER = /^[_#]?(?:(?:make|do|send|api|http|raw)?(?:request|call)|rpc|api|fetch|post|invoke)$/i;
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
    posts: new Set(),
    targets: new Set(),
    held: [],
    onThis: new Set(),
    filePaths: new Set(),
    parameters: new Set(),
    steering: new Set(),
    makesMethods: false,
    usesFiles: false,
    takesVerb: false,
    getsOrPosts: false,
    constant,
  };
  const own = value ?? (ts.isPropertyAssignment(root) || ts.isPropertyDeclaration(root) ? root.initializer : root);
  if (own && ts.isFunctionLike(own)) for (const { name } of own.parameters) found.parameters.add(nameOf(name));
  const visit = (node: ts.Node): void => {
    if (ts.isToken(node)) return readToken(node, found);
    if (node !== root && isMethod(node)) found.makesMethods = true;
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) readCall(node, found);
    else if (ts.isPropertyAssignment(node) || ts.isVariableDeclaration(node)) readNamedValue(node, found);
    else if (
      (ts.isParameter(node) || ts.isBindingElement(node) || ts.isShorthandPropertyAssignment(node)) &&
      VERB_KEY.test(nameOf(node.name))
    )
      found.takesVerb = true;
    if (ts.isConditionalExpression(node)) found.getsOrPosts ||= choosesByBody(node);
    ts.forEachChild(node, visit);
  };
  visit(root);
  if (found.verbs.has("POST") && found.posts.size === 0 && found.route) found.posts.add(found.route);
  scans.set(root, found);
  return found;
}

function readToken(node: ts.Node, found: Scan): void {
  if (ts.isIdentifier(node) && ENDPOINT_CONSTANT.test(node.text)) found.local.add(node.text);
  else if (ts.isStringLiteralLike(node) && node.text.includes(" ")) addVerbs(node, found);
}

function choosesByBody(choice: ts.ConditionalExpression): boolean {
  const verbs = verbsIn(choice, false).map(({ verb }) => verb);
  return verbs.sort().join() === "GET,POST" && [...namesIn(choice.condition)].includes("body");
}

function isMethod(node: ts.Node): boolean {
  const value = ts.isPropertyAssignment(node) ? node.initializer : ts.isBinaryExpression(node) ? node.right : undefined;
  return ts.isMethodDeclaration(node) || (value !== undefined && ts.isFunctionLike(value));
}

function readCall(call: ts.CallExpression | ts.NewExpression, found: Scan): void {
  const callee = unwrap(call.expression);
  const name = nameOf(callee);
  const args = [...(call.arguments ?? [])];
  const [first] = args;
  const receiver = ts.isPropertyAccessExpression(callee) ? callee.expression : undefined;
  const isLocal =
    !receiver || receiver.kind === ts.SyntaxKind.ThisKeyword || /^(?:_this|self)$|_1$/.test(nameOf(receiver));
  if (ts.isCallExpression(call)) (isLocal ? found.local : found.foreign).add(name);
  if (isLocal && receiver && isOnThis(receiver)) found.onThis.add(name);
  readGraphql(call, name, found);
  if (FILE_CALL.test(name)) {
    found.usesFiles = true;
    for (const path of first ? namesIn(first) : []) found.filePaths.add(path);
  }

  const route = args.slice(0, 2).map(routeOf).find(Boolean);
  const verbs = [...verbOfMethod(name, receiver, first), ...verbsAmong(args, name, found)];
  for (const verb of verbs) found.verbs.add(verb);
  if (verbs.length > 0 || name === "path") found.route ??= route;
  if (verbs.includes("POST") && route) found.posts.add(route);
  if (verbs.length === 0 && !isLocal && isOnThis(receiver)) found.held.push({ holder: nameOf(receiver), name });
  if (verbs.length === 0 && first && SENDER.test(name)) {
    const target = route ?? (ts.isStringLiteralLike(first) ? first.text : undefined);
    if (target) found.targets.add(target);
  }

  const sendsFirst = name === "fetch" ? !receiver : SENDER.test(name) && !VERB_METHOD.test(name) && args.length > 1;
  const steers = first && verbsIn(first, true).length > 0 ? args[1] : sendsFirst ? first : undefined;
  if (steers && SENDER.test(name)) addSteering(steers, found);
}

function addSteering(node: ts.Expression, found: Scan): void {
  if (ts.isIdentifier(node) && found.parameters.has(node.text)) found.steering.add(node.text);
}

/** The verb of a call such as `http.post(…)`, where it cannot be a map's `get` or `delete`. */
function verbOfMethod(name: string, receiver: ts.Expression | undefined, first: ts.Expression | undefined): string[] {
  const verb = VERB_METHOD.exec(name)?.[1];
  if (verb === undefined) return [];
  const holder = receiver ? nameOf(ts.isCallExpression(receiver) ? receiver.expression : receiver) : "";
  const takesUrl =
    receiver && first && /^(?:url|path|endpoint)$/.test(nameOf(first)) && !/cache|map|store/i.test(holder);
  const looksHttp = (first && routeOf(first) !== undefined) || HTTP_RECEIVER.test(holder) || takesUrl;
  return looksHttp ? [verb === "del" ? "DELETE" : verb.toUpperCase()] : [];
}

function verbsAmong(args: ts.Expression[], callee: string, found: Scan): string[] {
  if (/^(?:includes|indexOf|has|test|startsWith)$/.test(callee)) return [];
  const [, second] = args;
  const beforeRoute = second !== undefined && (routeOf(second) !== undefined || ROUTE_KEY.test(nameOf(second)));
  const verbs = args.flatMap((argument, index) =>
    verbsIn(argument, /request/i.test(callee) || (index === 0 && beforeRoute)),
  );
  for (const { route } of verbs) found.route ??= route;
  return verbs.map(({ verb }) => verb);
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
  if (/^(?:url|uri|baseUrl)$/i.test(nameOf(name))) addSteering(initializer, found);
  if (!VERB_KEY.test(nameOf(name)) || addVerbs(initializer, found, true)) return;
  // `method: getUser.method` points at a constant that describes the endpoint.
  if (ts.isPropertyAccessExpression(initializer)) found.local.add(nameOf(initializer.expression));
  else found.takesVerb = true;
}

function addVerbs(node: ts.Expression, found: Scan, anyCase = false): boolean {
  const verbs = verbsIn(node, anyCase);
  for (const { verb, route } of verbs) {
    found.verbs.add(verb);
    found.route ??= route;
  }
  return verbs.length > 0;
}

/** The verbs that an expression can be: `"GET"`, `"GET /users"`, `Method.Get`, a constant `GET`, or a choice of them. */
function verbsIn(node: ts.Expression, anyCase: boolean): { verb: string; route?: string }[] {
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap((one) => verbsIn(one, anyCase));
  if (ts.isIdentifier(node)) return VERB.test(node.text) ? [{ verb: node.text }] : [];
  const constant = ts.isPropertyAccessExpression(node) && /method|verb/i.test(nameOf(node.expression));
  const text = ts.isStringLiteralLike(node) ? node.text : constant ? node.name.text : "";
  const [, verb, route] = VERB.exec((anyCase || constant) && !text.includes(" ") ? text.toUpperCase() : text) ?? [];
  return verb === undefined || (route !== undefined && !/^[/{]|^https?:/.test(route)) ? [] : [{ verb, route }];
}
