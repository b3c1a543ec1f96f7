// Operations whose arguments decide what they do. They are writes, whatever they are called.
import type { Schema } from "../../catalog/schema.js";
import { ANYTHING, READ_VERBS, isWriteVerb } from "../effect-words.js";
import { namesAddress } from "../plumbing-names.js";
import { byWord, onlyGets, write, type Subject, type Verdict } from "./evidence.js";

const SQL_TEXT = /^(?:sql|sqlText|sqlString|stmt|statement|statements|cypher)$/i;
/** Inside a body these are as often a part of a search. */
const STATEMENT = /^(?:script|command|gql|queryText\w*|queryString|mutation)$/i;
const ADDRESS = /^(?:url|uri|href|link|targetUrl|nextLink|nextUrl|fullUrl|requestUrl|endpoint|route)$/i;
const TUNNEL_ROUTE = /\/(?:exec|attach|portforward|proxy)(?:\/\{\+?\w+\})?$/;

const isText = (schema: Schema): boolean =>
  (schema.anyOf ?? [schema]).some(
    (one) => (one.type === "string" && !one.enum) || one.native === "url" || !(one.type ?? one.native ?? one.ref),
  );

function textInputs({ inputs }: Subject): string[] {
  return [...inputs].filter(([, schema]) => isText(schema)).map(([key]) => key);
}

/** `request`, `rawRequest`, `fetchWithTimeout`, or a bare HTTP verb. */
function isRawRequest(parts: string[]): boolean {
  return parts.includes("request")
    ? parts.length <= 2 && !/^(?:create|update)$/.test(parts[0] ?? "")
    : /^(?:fetch(?: with \w+)?|paginate|call|api call|head|get|post|put|patch|delete)$/.test(parts.join(" ")) ||
        isAnyRoute(parts);
}

/** `customGet`, `rawPost`. */
function isAnyRoute(parts: string[]): boolean {
  return /^(?:custom|raw|generic|http|api) (?:head|get|post|put|patch|delete)$/.test(parts.join(" "));
}

/** With such a verb in its source, an operation is one endpoint, whatever its arguments are called. */
function isOneEndpoint(subject: Subject): boolean {
  return onlyGets(subject) || subject.verbs.includes("DELETE");
}

export function tunnels({ parts, verb, route = "" }: Subject): Verdict | undefined {
  const connects = verb === "connect" && parts.length > 1;
  const byRoute = TUNNEL_ROUTE.test(route) && (parts.includes("exec") || !READ_VERBS.has(verb));
  return connects || byRoute ? write("it runs a command or forwards a request") : undefined;
}

export function takesAddress(subject: Subject): Verdict | undefined {
  const { parts, verb, verbs, route, remote, path, besideVerbs } = subject;
  const raw = isRawRequest(parts);
  const literalRoute = /^\/\w/.test(route ?? "");
  // Below the client, `get` and `post` may be a resource's own, and their `url` its data.
  const isHttpClient = besideVerbs && !literalRoute && (path.length === 1 || subject.inputs.has("path"));
  const sendsAny = isHttpClient || isAnyRoute(parts);
  const pathIsRoute = raw && (sendsAny || (path.length === 1 && (parts.includes("request") || verbs.length > 0)));
  const address = textInputs(subject).find((key) => ADDRESS.test(key) || (key === "path" && pathIsRoute));
  const hasOwnRoute = raw ? path.length > 1 && !sendsAny && literalRoute : route?.startsWith("/");
  if (!remote || !address || hasOwnRoute) return undefined;
  const last = parts.at(-1) ?? "";
  if ((raw && (path.length === 1 || sendsAny || !isWriteVerb(last))) || path.includes("paginate"))
    return { ...byWord(last, `its argument ${address} decides where the request goes`), routedBy: address };
  // A write with a URL is most often a webhook, and has better evidence. A read would go there with the credential.
  return isWriteVerb(verb) ? undefined : write(`its argument ${address} may decide where the request goes`);
}

/** An address that a link of the chain cannot do without. The optional ones have been removed. */
export function opensAddress({ stepInputs, remote, verb }: Subject): Verdict | undefined {
  const address = stepInputs.find((name) => namesAddress(name) && !/^(?:endpoints?|origins?)$/.test(name));
  return remote && address && !isWriteVerb(verb)
    ? write(`its argument ${address} may decide where the request goes`)
    : undefined;
}

export function isSteered({ steering, inputs, remote, verb, route }: Subject): Verdict | undefined {
  const key = steering.find((name) => inputs.has(name) && inputs.get(name)?.type !== "object");
  if (!remote || key === undefined || isWriteVerb(verb) || route?.startsWith("/")) return undefined;
  return { ...write(`its argument ${key} decides which request is sent`), routedBy: key };
}

/** A bare origin is no endpoint of the service: the method probes some host, wherever the client points. */
export function probesHost(subject: Subject): Verdict | undefined {
  const { route = "" } = subject;
  return onlyGets(subject) && /^https?:\/\/[^/{]+$/.test(route)
    ? write(`it contacts ${route}, whatever address the client has`)
    : undefined;
}

/** The text fields of a request's body, where the SDK takes that as one argument. */
function bodyTexts({ inputs, sharedType }: Subject): string[] {
  const bodies = [...inputs].filter(([key]) => /^(?:body|requestBody|request|payload|data)$/.test(key));
  return bodies
    .flatMap(([, schema]) => schema.anyOf ?? [schema])
    .flatMap((one) => Object.entries((one.ref === undefined ? one : sharedType(one.ref)).properties ?? {}))
    .flatMap(([key, schema]) => (isText(schema) ? [key] : []));
}

export function runsStatement(subject: Subject): Verdict | undefined {
  const { parts, verb, inputs, required, path, computes, docs } = subject;
  if (isOneEndpoint(subject) || computes) return undefined;
  // An aggregation's stages can write their output to a collection.
  if (verb === "aggregate" && inputs.has("pipeline")) return write("it runs whatever pipeline says");
  const underSql = path.some((step) => /sql$/i.test(step));
  const isQueryText = (key: string): boolean =>
    /^(?:query|text|q)$/.test(key) && parts.includes("query") && (required.has(key) || underSql);
  const statement = textInputs(subject).find((key) => SQL_TEXT.test(key) || STATEMENT.test(key) || isQueryText(key));
  if (statement) return write(`it runs whatever ${statement} says`);
  if (!parts.includes("query")) return undefined;
  if (underSql && verb === "query") return write("it runs whatever SQL it is given");
  const speaksSql = parts.includes("sql") || docs.some((text) => /^[^.]*\bSQL\b/.test(text));
  const field = bodyTexts(subject).find((key) => SQL_TEXT.test(key) || (key === "query" && speaksSql));
  return field ? write(`it runs whatever the ${field} of its body says`) : undefined;
}

/** A client's own `query`, which needs nothing but text. */
export function isBareQuery(subject: Subject): Verdict | undefined {
  const { parts, path, remote, inputs, required } = subject;
  if (isOneEndpoint(subject) || !remote || path.length > 1 || parts.join() !== "query") return undefined;
  const texts = textInputs(subject);
  const needsOnlyText = texts.length > 0 && [...required].every((key) => texts.includes(key));
  return needsOnlyText && inputs.size <= 3 ? write("a query can do anything") : undefined;
}

export function namedAsAnything(subject: Subject): Verdict | undefined {
  const { parts, verb, path } = subject;
  const last = parts.at(-1) ?? "";
  const generic =
    parts.every((word) => ANYTHING.has(word) || /^(?:api|http|make|do|ro|with|retries)$/.test(word)) &&
    ANYTHING.has(last === "ro" ? verb : last);
  if (isOneEndpoint(subject) || !generic) return undefined;
  const isWhatToSend = (key: string): boolean =>
    key === "input" || key === "resource" || (path.length === 1 && /^(?:operation|document)$/.test(key));
  // `emails.send` and `messages.fetch` act on their resource.
  const onResource =
    (path.length > 1 && isWriteVerb(last)) || (last === "fetch" && !textInputs(subject).some(isWhatToSend));
  return onResource ? undefined : write(`"${last}" can do anything`);
}
