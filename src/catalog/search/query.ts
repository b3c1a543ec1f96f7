import { words, wordSet } from "../../text/words.js";
import { isStopWord, presentOf, singular } from "./terms.js";
import { ACTIONS, type Action, ALIKE, MEANS, OPENERS } from "./vocabulary.js";

/** One idea in a query. An operation gets credit for whichever wording of it fits best. */
export interface Concept {
  /** As typed, in the singular. */
  word: string;
  synonyms: string[];
  weight: number;
  /** Two neighbours joined, which count only where an API writes them as one word. */
  joined?: true;
}

export interface Query {
  concepts: Concept[];
  /** The API verbs that would do what is asked, each with how well it fits. */
  verbs: [verb: string, fit: number][];
  /** Whether the query has a verb of its own, and whether it has anything else. */
  verb: "none" | "alone" | "with a subject";
  /** What an operation's score is multiplied by, according to its effect. */
  readFactor: number;
  writeFactor: number;
  removalFactor: number;
}

const MAX_WORDS = 32;
const LONGEST_PHRASE = 3;
const LONGEST_WORD = 40;
const READS = wordSet("list get search");
const REMOVES = wordSet("delete disable stop");
/** Verbs that say no more than their action does. */
const GENERIC = wordSet(`
  list get show fetch read view see display retrieve describe make new create add update change edit modify delete del
  remove howmany howmuch giveme tellme whats setup turnon turnoff getridof kickoff give leave find`);
const PREAMBLE = wordSet("please can could would will you i we d want need like to let lets s help me us just try now");
/** After one of these, the first word of a request is a verb. */
const OBJECT_STARTS = wordSet(
  "a an the this these those my our all some it them every me us someone to up out off with",
);
const ALSO_NOUNS = wordSet(`
  open new issue file log record draft book build deploy message email mail text run store check share trigger query`);
const PARTICLES = wordSet("on off up down back");
const PEOPLE = ["user", "collaborator", "contributor", "participant", "subscriber", "follower", "stargazer", "owner"];
/** Words that colour a request more often than they name its subject. */
const WEAK = wordSet(`
  new old all any every one two three four five ten my me mine recent latest last first next current currently now
  today tomorrow yesterday specific given certain single existing available another other up out off back about only
  not no many much more own again still here lately am`);
const FRAMES = wordSet("details detail information info overview");
/** What follows says where or how, and what came before says what. */
const PREPOSITIONS = wordSet("in on from to for of into with at by that inside under within");

const OPENER_ACTIONS = new Map<string, Action>();
for (const action of Object.keys(OPENERS).filter(isAction)) {
  for (const verb of wordSet(OPENERS[action])) OPENER_ACTIONS.set(verb, action);
}

const SYNONYMS = new Map<string, string>();
for (const line of `${ALIKE}${MEANS}`.trim().split("\n")) {
  const [from = "", to = from] = line.split(": ");
  for (const word of from.split(" ")) SYNONYMS.set(word, `${SYNONYMS.get(word) ?? word} ${to}`);
}

/** A verb that opens no action by itself opens that of a verb which can mean it: `remove` can mean `kick`. */
const KINDRED_ACTIONS = new Map<string, Action>();
for (const [verb, action] of OPENER_ACTIONS) {
  if (!READS.has(action) && !ALSO_NOUNS.has(verb))
    for (const other of synonymsOf(verb)) if (!KINDRED_ACTIONS.has(other)) KINDRED_ACTIONS.set(other, action);
}

export function queryWords(text: string): string[] {
  return words(text)
    .filter((word) => word.length <= LONGEST_WORD)
    .slice(0, 2 * MAX_WORDS);
}

/** Reads the words of a request as one action and the things that it concerns. */
export function parseQuery(all: string[]): Query {
  const start = all.join(" ").match(/^how (do|can|to)\b/) ? 2 : 0;
  const typed = all.slice(
    Math.max(
      0,
      all.findIndex((word, at) => at >= start && !PREAMBLE.has(word)),
    ),
  );
  // `turn the alerts off` is `turn off the alerts`.
  const particle = typed.findIndex((word, at) => at > 1 && PARTICLES.has(word) && OPENER_ACTIONS.has(typed[0] + word));
  if (particle > 0 && (particle === typed.length - 1 || !OPENER_ACTIONS.has(typed[0] ?? ""))) {
    typed.splice(1, 0, ...typed.splice(particle, 1));
  }
  const opener = openerOf(typed);
  const rest = withoutFrame(typed.slice(opener?.length ?? 0));

  const concepts = conceptsOf(rest);
  if (opener && !GENERIC.has(opener.verb) && !isStopWord(opener.verb)) {
    concepts.push({ word: opener.verb, synonyms: synonymsOf(opener.verb), weight: 0.4 });
  }
  if (opener?.verb === "who") concepts.push({ word: "member", synonyms: PEOPLE, weight: 0.6 });

  // `pods list` has its verb last.
  const trailing = typed.findLast((word) => GENERIC.has(word) && word !== "new");
  const [head = ""] = typed;
  const commands = isCommand(typed);
  const stated =
    opener?.action ?? (commands ? (KINDRED_ACTIONS.get(head) ?? "change") : OPENER_ACTIONS.get(trailing ?? ""));
  const plural = subjectIsPlural(rest);
  const asksOfSelf = opener?.verb === "who" && rest[0] === "am";
  const action = asksOfSelf ? "get" : plural && (stated ?? "get") === "get" ? "list" : (stated ?? "get");
  const verbs = ACTIONS[action].split(" ").map((pair): [string, number] => {
    const [verb = "", fit] = pair.split(":");
    // The very verb that was typed breaks a tie with its synonyms.
    return [verb, verb === opener?.verb ? 1.05 : Number(fit) * (stated || plural ? 1 : 0.3)];
  });
  // An SDK that has the verb itself needs none that stands in for it.
  const own = opener?.verb ?? (commands ? head : undefined);
  if (own && !isStopWord(own)) {
    verbs.push([own, 1], ...synonymsOf(own).map((verb): [string, number] => [verb, 0.75]));
  }
  const reads = READS.has(action);
  return {
    concepts,
    verbs,
    verb: !opener || isStopWord(opener.verb) ? "none" : rest.every(isStopWord) ? "alone" : "with a subject",
    readFactor: reads ? 1 : action === "change" ? 0.8 : 0.65,
    removalFactor: REMOVES.has(action) ? 1 : 0.7,
    writeFactor: !reads ? 1 : stated ? 0.65 : plural ? 0.85 : 1,
  };
}

/** Whether the first word is a verb, to judge by what follows it. */
function isCommand([head = "", next = "", third = ""]: string[]): boolean {
  if (isStopWord(head) || WEAK.has(head)) return false;
  if (PARTICLES.has(next) && next !== "on" && OBJECT_STARTS.has(third)) return true;
  return singular(head) === head && (OBJECT_STARTS.has(next) || (WEAK.has(next) && third !== ""));
}

/** `the details of a node` asks for the node. */
function withoutFrame(typed: string[]): string[] {
  const at = typed.findIndex((word) => !isStopWord(word) && !WEAK.has(word));
  const framed = FRAMES.has(typed[at] ?? "") && /^(?:of|about|on|for)$/.test(typed[at + 1] ?? "");
  return framed && typed.length > at + 2 ? typed.slice(at + 2) : typed;
}

function openerOf(typed: string[]): { verb: string; action: Action; length: number } | undefined {
  for (let length = Math.min(LONGEST_PHRASE, typed.length); length > 0; length--) {
    const verb = typed.slice(0, length).join("");
    const action = OPENER_ACTIONS.get(verb);
    // `open issues` and `log streams` name things.
    if (ALSO_NOUNS.has(verb) && !OBJECT_STARTS.has(typed[1] ?? "") && subjectIsPlural(typed.slice(1))) break;
    if (action) return { verb, action, length };
  }
  return undefined;
}

function conceptsOf(typed: string[]): Concept[] {
  const concepts = new Map<string, Concept>();
  let place = 1;
  for (const [at, word] of typed.entries()) {
    if (concepts.size >= MAX_WORDS) break;
    if (PREPOSITIONS.has(word) && concepts.size > 0) place = 0.7;
    for (let length = 2; length <= LONGEST_PHRASE && at + length <= typed.length; length++) {
      const parts = typed.slice(at, at + length);
      const phrase = singular(parts.map(presentOf).join(""));
      if (SYNONYMS.has(phrase) || (length === 2 && !parts.some(isStopWord))) {
        concepts.set(phrase, { word: phrase, synonyms: synonymsOf(phrase), weight: place, joined: true });
      }
    }
    const term = singular(word);
    if (isStopWord(word) || concepts.has(term) || /^\d+$/.test(word)) continue;
    const weight = WEAK.has(word) ? 0.3 : place;
    concepts.set(term, { word: term, synonyms: synonymsOf(term), weight });
  }
  return [...concepts.values()];
}

function synonymsOf(word: string): string[] {
  const bare = word.replace(/(ed|ing)$/, "");
  const present = presentOf(word);
  const known =
    present === word
      ? (SYNONYMS.get(word) ?? SYNONYMS.get(bare) ?? SYNONYMS.get(`${bare}e`))
      : (SYNONYMS.get(present) ?? present);
  return known ? [...wordSet(known)].filter((other) => other !== word) : [];
}

function subjectIsPlural(typed: string[]): boolean {
  const first = typed.findIndex((word) => !isStopWord(word));
  const end = typed.findIndex((word, at) => at > first && PREPOSITIONS.has(word));
  return typed
    .slice(0, end < 0 ? undefined : end)
    .some((word) => /^(all|every\w*)$/.test(word) || (!isStopWord(word) && singular(word) !== word));
}

function isAction(name: string): name is Action {
  return name in ACTIONS;
}
