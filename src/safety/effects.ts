import type { Effect } from "../catalog/operation.js";
import type { Schema } from "../catalog/schema.js";
import { words } from "../catalog/words.js";
import {
  ANYTHING,
  DESTRUCTIVE_VERBS,
  READ_COMMAND,
  READ_NOUNS,
  READ_VERBS,
  WEAK_READ_VERBS,
  docsSay,
  isWriteVerb,
  verbFirst,
} from "./effect-words.js";

/** What reflection could learn about an operation without calling it. */
export interface Evidence {
  path: string[];
  /** The names of the calls in its chain, its own last. */
  calls: string[];
  /** The docs of each overload. */
  docs: string[];
  /** The HTTP verbs that its source can send. */
  verbs: string[];
  route?: string;
  /** The kind of GraphQL operation that its source sends. */
  graphql?: "query" | "mutation";
  inputs: Map<string, Schema>;
  /** The inputs that some overload requires. */
  required: Set<string>;
  /** An argument that is a path on this machine. */
  localPath?: string;
  usesFiles: boolean;
  /** The SDK talks to a service. */
  remote: boolean;
  /** It is synchronous, in a package that does no I/O. */
  computes: boolean;
  onClient: boolean;
  /** It returns something. */
  answers: boolean;
}

export interface Verdict {
  effect: Effect;
  evidence: string;
  rawRequest?: true;
}

type Subject = Evidence & { name: string; parts: string[]; verb: string };
type Rule = (subject: Subject) => Verdict | undefined;

const read = (evidence: string): Verdict => ({ effect: "read", evidence });
const write = (evidence: string): Verdict => ({ effect: "write", evidence });
const byWord = (word: string, evidence: string): Verdict => ({
  effect: DESTRUCTIVE_VERBS.has(word) ? "destructive" : "write",
  evidence,
});

const STATEMENT =
  /^(?:sql|sqlText|sqlString|statement|statements|script|command|cypher|gql|queryText\w*|queryString|mutation)$/i;
const ADDRESS = /^(?:url|uri|href|link|targetUrl|nextLink|nextUrl|fullUrl|requestUrl|endpoint|route)$/i;
/** In a package that only computes, these build a new value from their arguments. */
const ARITHMETIC =
  /^(?:add|set|unset|merge|append|prepend|replace|insert|push|pop|shift|unshift|take|clone|copy|move|start|stop|join|apply|make|generate|increment|decrement|assign|toggle|mark|escape|ensure|pin)$/;

const isText = (schema: Schema): boolean =>
  (schema.anyOf ?? [schema]).some(
    (one) => (one.type === "string" && !one.enum) || one.native === "url" || !(one.type ?? one.native ?? one.ref),
  );

/** The word in a name that shows a write: its verb, one after `and` or `or`, or the tail of a name such as `getdel`. */
function writeWord(name: string): string | undefined {
  const parts = verbFirst(name);
  const [verb = ""] = parts;
  const joined = parts.filter(
    (word, index) => index > 0 && /^(?:and|or|then)$/.test(parts[index - 1] ?? "") && isWriteVerb(word),
  );
  const glued = /^[a-z]?(?:get|read|find|fetch|list)(del|delete|set|ex|remove|pop|incr|update|create)$/.exec(
    parts.join(""),
  )?.[1];
  const signs = [verb, ...joined, glued === "ex" ? "expire" : (glued ?? "")].filter(isWriteVerb);
  if (/^check(?:in|out)?$/.test(verb) && /^(?:in|out)$/.test(parts[1] ?? verb.slice(5))) return "check in or out";
  return signs.find((word) => DESTRUCTIVE_VERBS.has(word)) ?? signs[0];
}

/** The verb that makes a name a read: its first word, or a later one after a resource's name (`usersList`). */
function readWord({ name, parts, verb, path }: Subject): string | undefined {
  if (READ_COMMAND.test(name)) return parts.at(-1);
  if (READ_VERBS.has(verb) && (!WEAK_READ_VERBS.has(verb) || parts.length === 1 || /^(?:is|has|can|all)$/.test(verb)))
    return verb;
  if (parts.length === 1 && READ_NOUNS.has(verb)) return verb;
  if (parts.some(isWriteVerb)) return undefined;
  if (path.slice(-2).join(".") === "auth.test") return "test";
  if (path.at(-2)?.toLowerCase() === "search") return "search";
  return parts.slice(1).find((word) => /^(?:get|retrieve|describe|exists)$/.test(word));
}

/** `request`, `rawRequest`, `fetchWithTimeout`, or a bare HTTP verb. */
function isRawRequest(parts: string[]): boolean {
  return parts.includes("request")
    ? parts.length <= 2 && !/^(?:create|update)$/.test(parts[0] ?? "")
    : /^(?:fetch(?: with \w+)?|paginate|call|api call|head|get|post|put|patch|delete)$/.test(parts.join(" "));
}

function doesAnything({ parts, inputs, required, verbs, route, remote, path, computes }: Subject): Verdict | undefined {
  const last = parts.at(-1) ?? "";
  const isGet = verbs.length > 0 && verbs.every((verb) => verb === "GET" || verb === "HEAD");
  const tunnels =
    /\/(?:exec|attach|portforward|proxy)(?:\/\{\+?\w+\})?$/.test(route ?? "") ||
    (parts[0] === "connect" && parts.length > 1);
  if (tunnels && (parts[0] === "connect" || parts.includes("exec") || !READ_VERBS.has(parts[0] ?? "")))
    return write("it runs a command or forwards a request");
  const texts = [...inputs].filter(([, schema]) => isText(schema)).map(([key]) => key);
  const address = texts.find(
    (key) =>
      ADDRESS.test(key) ||
      (key === "path" && path.length === 1 && isRawRequest(parts) && (parts.includes("request") || verbs.length > 0)),
  );
  if (remote && address && !(route?.startsWith("/") && !isRawRequest(parts))) {
    if ((isRawRequest(parts) && (path.length === 1 || !isWriteVerb(last))) || path.includes("paginate"))
      return { ...byWord(last, `its argument ${address} decides where the request goes`), rawRequest: true };
    // A write with a URL is most often a webhook, and has better evidence below. A read would go there with the credential.
    if (!isWriteVerb(parts[0] ?? "")) return write(`its argument ${address} may decide where the request goes`);
  }
  if (isGet || verbs.includes("DELETE")) return undefined;
  const statement = texts.find(
    (key) =>
      STATEMENT.test(key) ||
      (/^(?:query|text|q)$/.test(key) &&
        parts.includes("query") &&
        (required.has(key) || path.some((step) => /sql$/i.test(step)))),
  );
  // An aggregation's stages can write their output to a collection.
  if (parts[0] === "aggregate" && inputs.has("pipeline")) return write("it runs whatever pipeline says");
  if (statement && !computes) return write(`it runs whatever ${statement} says`);
  if (
    parts[0] === "query" &&
    path.length === 1 &&
    parts.length === 1 &&
    remote &&
    texts.length > 0 &&
    texts.length >= required.size &&
    [...required].every((key) => texts.includes(key)) &&
    inputs.size <= 3
  )
    return write("a query can do anything");
  const generic =
    parts.every((word) => ANYTHING.has(word) || /^(?:api|http|make|do|ro|with|retries)$/.test(word)) &&
    ANYTHING.has(last === "ro" ? (parts[0] ?? "") : last);
  if (
    generic &&
    (path.length === 1 || !isWriteVerb(last)) &&
    (last !== "fetch" || texts.includes("input") || texts.includes("resource"))
  )
    return write(`"${last}" can do anything`);
  return undefined;
}

function touchesFiles({ localPath, usesFiles }: Subject): Verdict | undefined {
  return localPath === undefined
    ? undefined
    : write(`its argument ${localPath} is a path on this machine${usesFiles ? ", which it opens" : ""}`);
}

function sendsWrite({ verbs, name, graphql }: Subject): Verdict | undefined {
  if (graphql === "mutation")
    return byWord(words(name).find((word) => DESTRUCTIVE_VERBS.has(word)) ?? "", "it sends a GraphQL mutation");
  if (verbs.includes("DELETE")) return { effect: "destructive", evidence: "it sends DELETE" };
  const verb = verbs.find((one) => one === "PUT" || one === "PATCH");
  return verb === undefined ? undefined : byWord(writeWord(name) ?? "", `it sends ${verb}`);
}

function onlyComputes({ computes, onClient, answers, name, parts, inputs }: Subject): Verdict | undefined {
  if (!computes || onClient || !answers) return undefined;
  const word = writeWord(name);
  // `remove(array, …)` works on what it is given; `deleteUser(id)` does not.
  const [first] = inputs.values();
  const givenData =
    first !== undefined &&
    (first.anyOf ?? [first]).some((one) => one.type !== "string" && one.type !== "number" && one.type !== "null");
  const isNoun =
    word === undefined ||
    parts[1] === "of" ||
    !(SURE_WRITE.test(word) || DESTRUCTIVE_VERBS.has(word) || parts.length > 1);
  const builds =
    ARITHMETIC.test(word ?? "") && (givenData || first?.type === "number" || (parts.length === 1 && inputs.size > 0));
  const harmless =
    isNoun ||
    builds ||
    first?.type === "array" ||
    first?.anyOf?.[0]?.type === "array" ||
    (givenData && parts.length === 1 && !/^(?:create|save|send|write|delete)$/.test(word));
  return harmless ? read("it only computes: it is synchronous, and its package does no I/O") : undefined;
}

function namedAsWrite({ calls, verbs, name, graphql }: Subject): Verdict | undefined {
  for (const call of calls.toReversed()) {
    const word = writeWord(call);
    // Before a GET, a first word such as `commit` or `release` is a noun, and so is the name of a resource along the way.
    const noun =
      (call !== name || graphql === "query" || (verbs.length > 0 && !verbs.includes("POST"))) &&
      word === words(call)[0] &&
      (!SURE_WRITE.test(word ?? "") || (call !== name && call.endsWith("s")));
    if (word !== undefined && !noun && call === name && verbs.includes("POST"))
      return byWord(word, `it sends POST, and its name says "${word}"`);
    if (word !== undefined && !noun)
      return byWord(word, `${call === name ? "its name" : `the step ${call}`} says "${word}"`);
  }
  return undefined;
}

const SURE_WRITE =
  /^(?:create|add|insert|upsert|update|put|set|edit|modify|replace|write|save|send|delete|del|remove|destroy|drop|purge|revoke|cancel|reset|enable|disable|start|stop|acquire|consume|receive|logout|ensure)$/;

function sendsRead({ verbs, graphql }: Subject): Verdict | undefined {
  if (graphql === "query") return read("it sends a GraphQL query");
  return verbs.length > 0 && !verbs.includes("POST") ? read(`it sends ${verbs.join(" and ")}`) : undefined;
}

function documentedAsWrite({ docs }: Subject): Verdict | undefined {
  const word = docs.map((text) => docsSay(text).write).find(Boolean);
  return word === undefined ? undefined : byWord(word, `its docs say "${word}"`);
}

function namedAsRead(subject: Subject): Verdict | undefined {
  const word = readWord(subject);
  const documented = subject.docs.length > 0 && subject.docs.every((text) => docsSay(text).read);
  if (subject.verbs.includes("POST")) {
    const agrees =
      documented ||
      (subject.docs.length === 0 &&
        /^(?:search|list|count|lookup|describe|get|find|query|info|retrieve)$/.test(word ?? ""));
    return word !== undefined && agrees
      ? read(`it sends POST, but its name${documented ? " and docs say" : " says"} "${word}"`)
      : write("it sends POST");
  }
  if (word !== undefined) return read(`its name says "${word}"`);
  if (subject.verb === "select" && subject.calls.length > 1) return read('its name says "select"');
  return documented && subject.answers && !subject.parts.some((part) => DESTRUCTIVE_VERBS.has(part))
    ? read("its docs describe a read")
    : undefined;
}

function computesOnClient({ computes, answers }: Subject): Verdict | undefined {
  return computes && answers ? read("it only computes: it is synchronous, and its package does no I/O") : undefined;
}

/** Strongest evidence first. Every rule that finds a write comes before any weaker one that could find a read. */
const RULES: Rule[] = [
  doesAnything,
  sendsWrite,
  touchesFiles,
  onlyComputes,
  namedAsWrite,
  sendsRead,
  documentedAsWrite,
  namedAsRead,
  computesOnClient,
];

export function classify(evidence: Evidence): Verdict {
  const name = evidence.path.at(-1) ?? "";
  const parts = verbFirst(name);
  const subject = { ...evidence, name, parts, verb: parts[0] ?? "" };
  for (const rule of RULES) {
    const verdict = rule(subject);
    if (verdict) return verdict;
  }
  return write("nothing shows that it only reads");
}
