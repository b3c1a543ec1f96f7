// Reads the opening of a method's docs for what the method does.
import { wordSet } from "../../text/words.js";
import { DOC_READ_VERBS, DOC_WRITE_VERBS, isWriteVerb } from "../effect-words.js";

/** The plain forms that an inflected verb could have: `deletes` and `deleting` give `delete`. */
function plainForms(word: string): string[] {
  const stem = word.replace(/(?:ing|es|s)$/, "");
  return [word, word.replace(/s$/, ""), word.replace(/ies$/, "y"), stem, `${stem}e`, stem.replace(/(.)\1$/, "$1")];
}

const LEAD_IN =
  /^(?:\W+|(?:this|it) (?=(?:also |permanently )?\w+s )|also |(?:this|the) (?:\w+ ){0,2}?(?:method|operation|endpoint|function|call|action|api)(?: will| can be used to| is used to| lets you| allows you to)? |use this \w+ to |you can |(?:asynchronously|synchronously|atomically|permanently) |(?:bulk|batch)[- ]|(?:start|begin|continue)s? (?=(?:return|list|retriev|iterat)ing ))+/i;
const EXAMPLES = / \((?:such as|like|e\.g\.|for example)[^()]{0,200}\)/g;
/** "Tells whether it is open" asks. "Tells the channel" and "Tests the webhook" act. */
const ASKS = /^(?:tell|test)s? (?:(?:you|us) )?(?:whether|if|how|what|which|that|for)\b|^tests? .*\bagainst\b/;
const MAKES_A_READER = /^creates? an? (?:new )?(?:async )?(?:cursor|iterator|paginator|readable stream)\b/;
/** "Gets the job and deletes it", "Gets the job, removing it". */
const FURTHER_ACTION =
  /\b(?:and|after|then|optionally|while|before|also),? (?:(?:then|also|optionally|atomically) )?([a-z]+)\b/g;
/** With the thing that was read as its object, any write verb is surely a verb. */
const ACTS_ON_IT = /(?:\b(?:and|or|then)|,) (?:then |also |[a-z]+ly )?([a-z]+) (?:it|them|one)\b/g;
/** What a read may do with its answer, in memory. */
const DOC_NEUTRAL = /^(?:store|save|write|put|add|append|merge|copy|apply|send|make|set)$/;
const WITH_OBJECT = /^[a-z]+(?: and [a-z]+)? (?:an?|the|all|this|your|\w+ (?:with|to) (?:an?|the)) /;
/** Unlike `create` or `generate`, these are not said of building an answer. */
const CHANGES =
  wordSet(`close activate deactivate acquire launch link unlink send delete remove cancel revoke enable disable start
  stop restart reset trigger subscribe unsubscribe`);
const PASSIVE_EFFECTS = [
  /\bif (?:\w+ ){1,3}?(?:not|n't|doesn't) (?:\w+ )?(?:exists?|found),? (?:it|one|a new \w+) (?:is|will be) (?:automatically )?(create)d\b/,
  /\b(?:is|are|will be) (?:then |permanently )?(delete|remove|destroy|consume)e?d (?:\w+ ){0,3}?(?:after|once|when|on) (?:\w+ ){0,3}?(?:read|retriev|fetch)/,
];

export interface DocsVerdict {
  read: boolean;
  /** The word that shows a write. */
  write?: string;
  /** The same, where the docs say outright that reading changes what is read. */
  sideEffect?: string;
  /** What it goes on to do with what it has read. That may be in memory, as with "and saves it". */
  goesOnTo?: string;
  /** The write that the docs open with, where an object follows, so that it is surely a verb: "Closes the tab". */
  opening?: string;
}

const leadOf = (sentence: string): string => /^[a-z]+/.exec(sentence.replace(LEAD_IN, ""))?.[0] ?? "";

export function docsSay(text: string): DocsVerdict {
  const [first = "", second = ""] = text
    .toLowerCase()
    .replace(EXAMPLES, "")
    .split(/(?<=[.!?]) /);
  const lead = plainForms(leadOf(first));
  const opensAsRead = lead.some((form) => DOC_READ_VERBS.has(form)) || ASKS.test(first.replace(LEAD_IN, ""));
  // Reading from a queue takes the message off it.
  const read = opensAsRead && !/\bfor a consumer\b|\bsuccessfully\b/.test(first);
  // In "Returns who may view and modify it", `modify` does not agree with `returns`, so it is not what the method does.
  const agrees = (word: string): boolean => !leadOf(first).endsWith("s") || /(?:s|ing)$/.test(word);
  const verbsAt = (pattern: RegExp): string[] =>
    [...first.matchAll(pattern)].map(([, word = ""]) => word).filter(agrees);

  const actions = verbsAt(ACTS_ON_IT).flatMap(plainForms).filter(isWriteVerb);
  const sideEffect =
    actions.find((form) => !DOC_NEUTRAL.test(form)) ??
    PASSIVE_EFFECTS.map((pattern) => pattern.exec(`${first} ${second}`)?.[1]).find(Boolean);
  const later = [...verbsAt(FURTHER_ACTION), ...(leadOf(second).endsWith("s") ? [leadOf(second)] : [])];
  const write =
    (read || MAKES_A_READER.test(first) ? undefined : lead.find(isWriteVerb)) ??
    later.flatMap(plainForms).find((form) => DOC_WRITE_VERBS.has(form));
  const opening = WITH_OBJECT.test(first.replace(LEAD_IN, "")) ? lead.find((form) => CHANGES.has(form)) : undefined;
  return { read, write, sideEffect, goesOnTo: actions[0], opening };
}
