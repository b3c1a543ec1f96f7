// A method's docs often open with a notice, or with text that its siblings have too. Only the whole SDK shows which.
import type { Operation } from "../../../catalog/operation.js";
import { isStopWord } from "../../../catalog/search/terms.js";
import { startsWithReadVerb, startsWithWriteVerb, verbFirst } from "../../../safety/effect-words.js";
import { sentencesOf, summaryOf } from "../../../text/prose.js";
import { words } from "../../../text/words.js";

type Documented = Pick<Operation, "path" | "effect" | "summary" | "description" | "http">;

const NOTICE =
  /^\W*(?:(?:note|warning|important|caution|deprecated|beta|experimental)(?:\W{2}|:| that)|only available\b|this (?:\w+ ){1,2}(?:is|has been) (?:deprecated|in (?:\w+ )?(?:beta|preview)|not |only ))/i;
const LABEL = /^\[\w+\] /;
/** Near a sentence's start, these show that it states a fact and that its first word is no verb. */
const STATES = new Set(["is", "are", "can", "must", "need", "needs", "may", "will"]);
const OPENING_WORDS = 5;
/** One sentence cannot describe this many different actions. */
const TOO_MANY_ACTIONS = 5;
const SENTENCES_READ = 8;

/** Gives each operation the first sentence of its docs that is about itself, or failing that its route. */
export function ownSummaries(operations: Documented[]): void {
  const sentences = new Map(operations.map((one) => [one, sentencesOf(one.description).slice(0, SENTENCES_READ)]));
  const holders = new Map<string, Map<string, Documented>>();
  for (const [operation, own] of sentences) {
    for (const sentence of own) {
      const byAction = holders.get(sentence) ?? new Map<string, Documented>();
      holders.set(sentence, byAction.set(actionOf(operation), operation));
    }
  }
  for (const [operation, own] of sentences) {
    const isOwn = (sentence: string): boolean =>
      !NOTICE.test(sentence) &&
      !isBorrowed(sentence, operation, holders.get(sentence) ?? new Map<string, Documented>());
    const [first] = own;
    if (first === undefined || isOwn(first)) continue;
    // What follows a notice is often more of the notice, so only a sentence that says what is done will serve.
    const sentence = own.map((one) => one.replace(LABEL, "")).find((one) => isOwn(one) && saysWhatIsDone(one));
    const { http } = operation;
    operation.summary = summaryOf(sentence ?? (http?.route ? `${http.verb} ${http.route}` : ""));
  }
}

/** `byAction` holds one operation for each action whose docs have the sentence. */
function isBorrowed(sentence: string, operation: Documented, byAction: Map<string, Documented>): boolean {
  if (byAction.size < 2) return false;
  if (!saysWhatIsDone(sentence)) return byAction.size > 2 || words(sentence).some((word) => STATES.has(word));
  const verb = stemOf(words(sentence)[0]);
  if (verb === stemOf(actionOf(operation))) return false;
  const owner = [...byAction].find(([action]) => stemOf(action) === verb)?.[1];
  return byAction.size >= TOO_MANY_ACTIONS || (owner !== undefined && owner.effect !== operation.effect);
}

function saysWhatIsDone(sentence: string): boolean {
  const opening = words(sentence).slice(0, OPENING_WORDS);
  const [first = ""] = opening;
  if (opening.some((word) => STATES.has(word)) || isStopWord(first) || first === "use") return false;
  return /[^s]s$|^return$/.test(first) || startsWithReadVerb(first) || startsWithWriteVerb(first);
}

function actionOf({ path }: Documented): string {
  return verbFirst(path.slice(path.lastIndexOf(".") + 1))[0] ?? "";
}

function stemOf(verb = ""): string {
  return verb.replace(/e?s?$/, "");
}
