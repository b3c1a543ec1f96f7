// What an operation's source is seen to send or open.
import { words } from "../../text/words.js";
import { DESTRUCTIVE_VERBS, READ_VERBS, SURE_WRITES, WEAK_READ_VERBS, isWriteVerb } from "../effect-words.js";
import { docsSay } from "./docs.js";
import { byWord, onlyGets, read, write, type Subject, type Verdict } from "./evidence.js";
import { documentedAsRead, readWord, writeWord } from "./names.js";

/** These need a body for their criteria, so a POST is no surprise. */
const SEARCHES = /^(?:search|count|lookup|find|query)$/;
/** As the end of a GET's route, these are never nouns. */
const ACTION_ROUTE = /\/(delete|remove|destroy|purge|revoke|create|logout|unsubscribe|increment)\/?(?:\?|$)/;

export function touchesFiles({ localPath, usesFiles }: Subject): Verdict | undefined {
  return localPath === undefined
    ? undefined
    : write(`its argument ${localPath} is a path on this machine${usesFiles ? ", which it opens" : ""}`);
}

export function sendsWrite({ verbs, name, graphql }: Subject): Verdict | undefined {
  if (graphql === "mutation")
    return byWord(words(name).find((word) => DESTRUCTIVE_VERBS.has(word)) ?? "", "it sends a GraphQL mutation");
  if (verbs.includes("DELETE")) return { effect: "destructive", evidence: "it sends DELETE" };
  const verb = verbs.find((one) => one === "PUT" || one === "PATCH");
  return verb === undefined ? undefined : byWord(writeWord(name) ?? "", `it sends ${verb}`);
}

export function writesOnTheWay({ writingStep, writesThrough }: Subject): Verdict | undefined {
  if (writingStep !== undefined) return write(`the step ${writingStep} sends a write`);
  return writesThrough === undefined ? undefined : byWord(writeWord(writesThrough) ?? "", `it calls ${writesThrough}`);
}

export function sendsRead(subject: Subject): Verdict | undefined {
  if (subject.graphql === "query") return read("it sends a GraphQL query");
  if (!onlyGets(subject)) return undefined;
  const action = ACTION_ROUTE.exec(subject.route ?? "")?.[1];
  return action ? byWord(action, `its route says "${action}"`) : read(`it sends ${subject.verbs.join(" and ")}`);
}

export function callsOnlyReads({ delegatesReads }: Subject): Verdict | undefined {
  return delegatesReads ? read("it only calls methods that send GET") : undefined;
}

/** The first word of the last fixed part: `/items/{id}/purge` and `items.purgeAll` both give `purge`. */
function actionOf(target: string): string {
  const [path = ""] = target.replaceAll(/\{[^}]*\}/g, "").split("?");
  return words(path.split(/[/.:]/).findLast(Boolean) ?? "")[0] ?? "";
}

/** `transferGet` posts to `/transfer/get`: the name is the route, noun first, so its last word is the verb. */
export function spellsReadRoute(subject: Subject): Verdict | undefined {
  const { verbs, posts, parts, verb, calls, writesThrough, docs } = subject;
  const last = parts.at(-1) ?? "";
  const spelled =
    posts.length > 0 && posts.every((route) => route.endsWith(`/${last}`) && words(route).join() === parts.join());
  if (verbs.join() !== "POST" || !spelled || !/^(?:get|list|search)$/.test(last)) return undefined;
  const statesWrite = parts.some((word) => SURE_WRITES.has(word) || DESTRUCTIVE_VERBS.has(word));
  // `importList` may as well import a list as list imports.
  const eitherWay = isWriteVerb(verb) && last !== "get" && !documentedAsRead(subject);
  const doubtful = statesWrite || eitherWay || calls.length > 1 || writesThrough !== undefined;
  if (doubtful || docs.map(docsSay).some((said) => said.write ?? said.sideEffect)) return undefined;
  return read(`it sends POST, but its name and route both end in "${last}"`);
}

/** Settles every POST that is left: it is a read only where something besides its name says so. */
export function sendsPost(subject: Subject): Verdict | undefined {
  const { verbs, posts, parts, docs, rpc, route } = subject;
  if (!verbs.includes("POST")) return undefined;
  const actions = posts.map(actionOf);
  // `getCommit` may well post to `/commit`.
  const action = actions.find((one) => isWriteVerb(one) && (SURE_WRITES.has(one) || !parts.includes(one)));
  if (action) return byWord(action, `it sends POST, and its route says "${action}"`);

  const word = readWord(subject);
  if (word === undefined) return write("it sends POST");
  const further = docs.map((text) => docsSay(text).goesOnTo).find(Boolean);
  if (further) return write(`it sends POST, and its docs say "${further}"`);
  const routeReads = actions.length > 0 && actions.every((one) => READ_VERBS.has(one) && !WEAK_READ_VERBS.has(one));
  const postsElsewhere = verbs.includes("GET") && posts.some((target) => target !== route);
  if (postsElsewhere && !routeReads) return write("it sends POST as well as GET");
  if (documentedAsRead(subject)) return read(`it sends POST, but its name and docs say "${word}"`);
  if (WEAK_READ_VERBS.has(word)) return write("it sends POST");
  if (routeReads) return read(`it sends POST, but its name says "${word}" and its route agrees`);
  if (rpc) return read(`its name says "${word}", and the SDK sends everything by POST`);
  // "Runs several searches" agrees with `search`. "Runs a query" could mean anything.
  const runsIt = new RegExp(String.raw`^(?:run|perform|execute|provide)s? [^.]*\b${word}(?:e?s)?\b`, "i");
  const agree = docs.every((text) => word !== "query" && runsIt.test(text));
  return agree && SEARCHES.test(word) ? read(`it sends POST, but its name says "${word}"`) : write("it sends POST");
}
