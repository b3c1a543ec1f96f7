// Reads that would be too great a risk on a name alone, were each of their requests not checked as it leaves.
import { isWriteVerb } from "../effect-words.js";
import { onlyGets, read, type Subject, type Verdict } from "./evidence.js";

/** After a resource's name (`groupsList`, `folderListContinue`), or with a letter for "many" (`msearch`). */
const LISTS = /^\w+s (?:list|search|count)\b|\b(?:list|search) (?:\w+ )*(?:continue|next)\b|^m(?:get|search)\b/;
/** Verbs that read only in some uses, in those uses. */
const LOOKS = /^(?:preview|health) |^check (?:if|is|whether) |^check (?:\w+ )*(?:status|health|availability)$/;

/** `get(path)` or `getPage(next)`: an argument gives the route, but none gives the verb. */
export function getsAnyRoute(subject: Subject): boolean {
  const { onWire, verbs, parts, verb, inputs } = subject;
  if (!onWire || ["method", "verb", "httpMethod"].some((key) => inputs.has(key))) return false;
  const isBareVerb = /^(?:(?:custom|raw|generic|http|api) )?(?:get|head)$/.test(parts.join(" "));
  return onlyGets(subject) ? isBareVerb || verb === "get" : isBareVerb && verbs.length === 0;
}

export function readsOnWire({ onWire, verbs, parts, answers }: Subject): Verdict | undefined {
  if (!onWire || verbs.length > 0 || !answers || parts.some(isWriteVerb)) return undefined;
  const name = parts.join(" ");
  return LISTS.test(name) || LOOKS.test(name) ? read("its name reads, and each request is checked") : undefined;
}
