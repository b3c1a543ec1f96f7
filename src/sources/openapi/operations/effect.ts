// The verb gives the effect. Names and docs are read by the rules for SDKs, which may find a POST that only reads.
import type { Schema, SharedTypes } from "../../../catalog/schema.js";
import { docsSay } from "../../../safety/effect-rules/docs.js";
import type { Verdict } from "../../../safety/effect-rules/evidence.js";
import { writeWord } from "../../../safety/effect-rules/names.js";
import {
  DESTRUCTIVE_VERBS,
  SURE_WRITES,
  isWriteVerb,
  startsWithReadVerb,
  startsWithWriteVerb,
} from "../../../safety/effect-words.js";
import { classify } from "../../../safety/effects.js";
import { words } from "../../../text/words.js";

const SEARCH = /^m?(?:search|query|count|lookup|find)$/;
/** Only these ask for data and for nothing else. Posted to a service, `scan`, `ping`, `show` or `download` start something. */
const ASKS = /^m?(?:search|query|count|lookup|find|get|list|describe|retrieve|fetch|read|exists)$/;

export interface Signs {
  verb: string;
  route: string;
  name: string;
  operationId?: string;
  docs: string[];
  input: Schema;
  shared: SharedTypes;
}

export function effectOf({ verb, route, name, operationId, docs, input, shared }: Signs): Omit<Verdict, "routedBy"> {
  if (verb === "DELETE") return { effect: "destructive", evidence: "it sends DELETE" };
  if (verb === "QUERY") return { effect: "read", evidence: "it sends QUERY" };
  const action = actionIn(operationId) ?? name;
  const own = verb === "POST" ? nameOfPost(action, route) : verb === "GET" ? nameOfGet(action, route, docs) : action;
  const { effect, evidence } = classify({
    path: ["operations", own],
    calls: [own],
    docs,
    verbs: [verb],
    route,
    posts: verb === "POST" ? [route] : [],
    delegatesReads: false,
    steering: [],
    stepInputs: [],
    besideVerbs: false,
    besideRedis: false,
    rpc: false,
    onWire: true,
    inputs: new Map(Object.entries(input.properties ?? {})),
    sharedType: shared,
    required: new Set(input.required),
    usesFiles: false,
    remote: true,
    computes: false,
    onClient: true,
    answers: true,
  });
  const onlyAsks = words(own).some((word) => ASKS.test(word));
  return verb === "POST" && effect === "read" && !onlyAsks
    ? { effect: "write", evidence: "it sends POST" }
    : { effect, evidence };
}

/** In `Releases_List` and `GET_DeleteQueue`, what is done follows the underscore. */
function actionIn(operationId = ""): string | undefined {
  const [, first = "", action] = /^([A-Z][A-Za-z\d]*)_([A-Z][a-z][A-Za-z\d]*)$/.exec(operationId) ?? [];
  const isAction = /^(?:GET|POST)$/.test(first) || !SURE_WRITES.has(words(first)[0] ?? "");
  return action && isAction && (startsWithReadVerb(action) || startsWithWriteVerb(action)) ? action : undefined;
}

/** Where a GET is documented as a read, the `patch` in `getDiffOrPatch` and the `stop` of `/{stop_id}` are nouns. */
function nameOfGet(name: string, route: string, docs: string[]): string {
  const word = writeWord(name);
  if (word === undefined || !docs.map(docsSay).some((said) => said.read && !said.write)) return name;
  const parts = words(name);
  const isParameter = word !== parts[0] && words(route.match(/\{[^}]*\}/g)?.join(" ") ?? "").includes(word);
  const mayBeNoun = isWriteVerb(word) && !SURE_WRITES.has(word) && !DESTRUCTIVE_VERBS.has(word) && parts[1] !== "and";
  return isParameter || mayBeNoun ? "get" : name;
}

/** The `post` in `postBoatsSearch` is only the verb again, so a route that ends in a search names the operation better. */
function nameOfPost(name: string, route: string): string {
  const end =
    route
      .replace(/\.json$/, "")
      .split(/[/:]/)
      .findLast(Boolean) ?? "";
  const [action = "", ...rest] = end.includes("{") ? [] : words(end);
  const [first = "", ...others] = words(name.replace(/^post/i, ""));
  const beyondRoute = others.filter((word) => word !== "post" && !words(route).includes(word));
  const writes = [first, ...beyondRoute, ...rest].some(isWriteVerb);
  return SEARCH.test(action) && !writes ? [action, ...rest].join(" ") : name;
}
