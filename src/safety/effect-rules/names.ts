// What an operation's name and docs show.
import { words } from "../../text/words.js";
import {
  DESTRUCTIVE_VERBS,
  READ_NOUNS,
  READ_VERBS,
  SURE_WRITES,
  WEAK_READ_VERBS,
  isWriteVerb,
  verbFirst,
} from "../effect-words.js";
import { docsSay } from "./docs.js";
import { byWord, onlyGets, read, write, type Subject, type Verdict } from "./evidence.js";
import { isTypedRead } from "./redis-flags.js";

const GLUED = /^[a-z]?(?:get|read|find|fetch|list)(del|delete|set|ex|remove|pop|incr|update|create|replace)$/;
/** Reads that take a lock, make what they do not find, use up an attempt to sign in, or hand out a way to write. */
const WRITING_PHRASE =
  /\b(?:for update$|with lock$|or (?:new|init|initialize|build)\b|verify (?:password|t?otp|pin|mfa)$|upload (?:link|ur[li])\b)/;

/** The word in a name that shows a write: its verb, one after `and` or `or`, or the tail of a name such as `getdel`. */
export function writeWord(name: string): string | undefined {
  const parts = verbFirst(name);
  const [verb = "", second] = parts;
  if (/^check(?:in|out)$/.test(verb) || (verb === "check" && /^(?:in|out)$/.test(second ?? "")))
    return "check in or out";
  const joined = parts.filter((_, index) => /^(?:and|or|then)$/.test(parts[index - 1] ?? ""));
  const glued = GLUED.exec(parts.join(""))?.[1] ?? "";
  const signs = [verb, ...joined, glued === "ex" ? "expire" : glued].filter(isWriteVerb);
  const sign =
    signs.find((word) => DESTRUCTIVE_VERBS.has(word)) ?? signs[0] ?? WRITING_PHRASE.exec(parts.join(" "))?.[0];
  // Straight after a verb, `and` can only join another verb: `getAndBurn`.
  const secondAction = READ_VERBS.has(verb) && second === "and" ? parts[2] : undefined;
  return sign ?? (secondAction && !READ_VERBS.has(secondAction) ? secondAction : undefined);
}

/** The verb that makes a name a read: its first word, or a later one after a resource's name (`usersList`). */
export function readWord({ name, parts, verb, path, inputs }: Subject): string | undefined {
  if (isTypedRead(name)) return parts.at(-1);
  if (READ_VERBS.has(verb) && (!WEAK_READ_VERBS.has(verb) || parts.length === 1 || /^(?:is|has|can|all)$/.test(verb)))
    return verb;
  if (parts.length === 1 && READ_NOUNS.has(verb)) return verb;
  // Through a list, that is, and not down a screen.
  if (verb === "scroll" && ["limit", "filter", "scroll_id"].some((key) => inputs.has(key))) return verb;
  if (parts.join(" ") === "first page") return "first page";
  if (parts.some(isWriteVerb)) return undefined;
  if (path.slice(-2).join(".") === "auth.test") return "test";
  if (path.at(-2)?.toLowerCase() === "search") return "search";
  return parts.slice(1).find((word) => /^(?:get|retrieve|describe|exists)$/.test(word));
}

export function documentedAsRead({ docs }: Subject): boolean {
  return docs.length > 0 && docs.every((text) => docsSay(text).read);
}

/** Before a GET, a first word such as `commit` or `release` is a noun, and so is the name of a resource along the way. */
function isNoun(word: string, call: string, subject: Subject): boolean {
  if (word !== words(call)[0]) return false;
  if (call !== subject.name) return !SURE_WRITES.has(word) || call.endsWith("s");
  if (!onlyGets(subject) && subject.graphql !== "query") return false;
  return !SURE_WRITES.has(word) || (subject.parts.length > 1 && documentedAsRead(subject));
}

export function namedAsWrite(subject: Subject): Verdict | undefined {
  for (const call of subject.calls.toReversed()) {
    const word = writeWord(call);
    if (word === undefined || isNoun(word, call, subject)) continue;
    if (call !== subject.name) return byWord(word, `the step ${call} says "${word}"`);
    return byWord(word, `${subject.verbs.includes("POST") ? "it sends POST, and " : ""}its name says "${word}"`);
  }
  return undefined;
}

/** Docs that own up to a side effect count even against a GET. So does their opening verb, unless the name is a read's. */
export function documentsSideEffect(subject: Subject): Verdict | undefined {
  const said = subject.docs.map(docsSay);
  const opening = readWord(subject) === undefined ? said.find((one) => one.opening)?.opening : undefined;
  const word = said.find((one) => one.sideEffect)?.sideEffect ?? opening;
  return word === undefined ? undefined : byWord(word, `its docs say "${word}"`);
}

export function documentedAsWrite({ docs }: Subject): Verdict | undefined {
  const word = docs.map((text) => docsSay(text).write).find(Boolean);
  return word === undefined ? undefined : byWord(word, `its docs say "${word}"`);
}

/** Names that read in one SDK and write in another, where no verb is in sight. */
function isDoubtful(word: string, { name, parts, remote, docs, inputs, answers }: Subject): boolean {
  if (!remote) return false;
  // What shows the caller nothing shows it to someone else, and `isAway(true)` states what it seems to ask.
  if (/^(?:show|view|is)$/.test(word)) return !answers && parts.length > 1;
  // `validate` as often starts a job or records a result.
  if (word === "validate") return !docs.some((text) => /^validate/i.test(text));
  // What is given a script loads it in.
  if (word === "load") return ["code", "source", "data", "body"].some((name) => inputs.has(name));
  // In `batchListMembers` the list is as likely a noun.
  return word === "list" && /^(?:batch|bulk)/.test(name);
}

/** A presence signal is for others to see, though it be named `showTyping` and documented as "Shows…". */
export function signalsPresence({ parts, verb, remote }: Subject): Verdict | undefined {
  const signals = parts.includes("typing") && /^(?:typing|show|indicate)$/.test(verb);
  return remote && signals ? write("it shows others that someone is typing") : undefined;
}

export function namedAsRead(subject: Subject): Verdict | undefined {
  const { verb, calls, parts, answers } = subject;
  const word = readWord(subject) ?? (verb === "select" && calls.length > 1 ? verb : undefined);
  if (word !== undefined && !isDoubtful(word, subject)) return read(`its name says "${word}"`);
  return documentedAsRead(subject) && answers && !parts.some((part) => DESTRUCTIVE_VERBS.has(part))
    ? read("its docs describe a read")
    : undefined;
}
