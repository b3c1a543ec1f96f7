// What a POST says of itself: by its RPC method, `Action`, `X-Amz-Target`, or the end of its route.
import { writeWord } from "../../safety/effect-rules/names.js";
import {
  READ_NOUNS,
  READ_VERBS,
  SURE_WRITES,
  WEAK_READ_VERBS,
  isWriteVerb,
  verbFirst,
} from "../../safety/effect-words.js";
import { words } from "../../text/words.js";
import { type GuardedCall, argumentTexts } from "../guarded-call.js";
import { type Outgoing, unescaped } from "../request.js";
import { fieldsOf, valuesOf } from "./fields.js";

export interface Shown {
  effect?: "read" | "write";
  /** The name or statement that shows it. */
  by?: string;
}

const SQL_WRITE =
  /(?:^|;)\s*(?:(?:insert|merge|replace|upsert)\s+into|update\s+\S+\s+set|delete\s+from|truncate\s|(?:drop|alter|create)\s+(?:\w+\s+){0,2}?(?:table|index|view|schema|database|user|role)\b)/i;
/** An id, a version or a step of a listing, none of which names what is done. */
const NO_NAME = /^(?:v?\d[\w.-]*|[\da-f-]{16,}|\*|continue|next|json|batch|bulk)$/i;

/** `/package.Service/Method`, as gRPC, Connect and Twirp spell it. */
const SERVICE_METHOD = /\/\w+(?:\.\w+)+\/([A-Z]\w*)$/;

export function shownBy(request: Outgoing, call: GuardedCall | undefined): Shown {
  const statement = valuesOf(request, /^(?:sql|query|q|statement|stmt)$/i).find((text) => SQL_WRITE.test(text));
  if (statement !== undefined) return { effect: "write", by: statement };
  const own = words(call?.path.slice(call.path.lastIndexOf(".") + 1) ?? "");
  const procedures = proceduresIn(request);
  const names = procedures.length > 0 ? procedures : routeEnd(request, call);
  const namesAnswer = (name: string): boolean =>
    procedures.length > 0 ? isNamedForAnswer(name, own) : isWhatIsSearched(name, own) || spellsName(request, own);
  const shown = names.map((name): Shown => ({
    effect: effectOf(name, own) ?? (namesAnswer(name) ? "read" : undefined),
    by: name,
  }));
  // A batch is as good as its worst member.
  return shown.find(({ effect }) => effect === "write") ?? shown.find(({ effect }) => !effect) ?? shown[0] ?? {};
}

/** Some services write on a GET: `/chat.delete`, `?Action=DeleteQueue`. Only a verb that is never a noun counts here. */
export function choosesWrite(request: Outgoing, call: GuardedCall | undefined): boolean {
  if (call?.routedBy === undefined || call.declared || call.effect !== "read") return false;
  const { effect, by = "" } = shownBy(request, call);
  const [verb = ""] = verbFirst(by.slice(by.lastIndexOf(".") + 1));
  return effect === "write" && (SURE_WRITES.has(verb) || /^(?:post|terminate)$/.test(verb));
}

export function proceduresIn(request: Outgoing): string[] {
  const { headers, body, path } = request;
  const stated = headers.get("x-amz-target") ?? headers.get("soapaction") ?? headers.get("x-acs-action");
  if (stated) return [stated.replaceAll('"', "").replace(/^.*[./#]/, "")];
  const inPath = SERVICE_METHOD.exec(path)?.[1];
  if (inPath) return [inPath];
  const inXml = /<methodName>([^<]{1,200})</.exec(body?.text.slice(0, 1000) ?? "")?.[1];
  if (inXml) return [inXml];
  return fieldsOf(request).flatMap((fields) => {
    const isRpc = "jsonrpc" in fields || "params" in fields || "arguments" in fields;
    const persisted = fields.query === undefined ? fields.operationName : undefined;
    const name = fields.Action ?? (isRpc ? fields.method : undefined) ?? persisted;
    return typeof name === "string" ? [name] : [];
  });
}

/** An id may spell anything, so the segments that are arguments say nothing, unless the route itself is one. */
function routeEnd({ path }: Outgoing, call: GuardedCall | undefined): string[] {
  const texts = call && call.routedBy === undefined ? argumentTexts(call) : [];
  const given = new Set(texts.filter((text) => text.length <= path.length).flatMap((text) => text.split(/[/:]/)));
  const segments = unescaped(path.replace(/\.(?:json|xml)$/, "")).split(/[/:]/);
  const name = segments.findLast((one) => one !== "" && !given.has(one) && !NO_NAME.test(one));
  return name === undefined ? [] : [name];
}

/** `own` are the words of the operation's name, which inference found to be a read's. */
function effectOf(name: string, own: string[]): Shown["effect"] {
  const action = name.slice(name.lastIndexOf(".") + 1);
  const parts = verbFirst(action);
  const [first = "", last = ""] = [parts[0], parts.at(-1)];
  const reads = (word: string): boolean => {
    const verb = /^m(?:get|search)$/.test(word) ? word.slice(1) : word.replace(/^queries$/, "query");
    return READ_VERBS.has(verb) && (!WEAK_READ_VERBS.has(verb) || own.includes(verb));
  };
  const sign = writeWord(action) ?? (reads(first) ? undefined : parts.find((word) => SURE_WRITES.has(word)));
  // `getCommit` may well post to `/commit`.
  const isNoun = sign !== undefined && !SURE_WRITES.has(sign) && own.slice(1).includes(sign);
  if ((sign !== undefined && !isNoun) || (!parts.some(reads) && isWriteVerb(last) && !own.includes(last)))
    return "write";
  const echoes = own.length > 0 && words(name).join("").endsWith(own.join(""));
  return parts.some(reads) || echoes ? "read" : undefined;
}

/** A procedure with no verb gives what it names: `Status`, or `eth_blockNumber` for `getBlockNumber`. A route would make one. */
function isNamedForAnswer(name: string, [verb = "", ...thing]: string[]): boolean {
  const action = name.slice(name.lastIndexOf(".") + 1);
  const whole = words(action).join(" ");
  if (READ_NOUNS.has(whole) || /^(?:range|watch|status|health|version)$/.test(whole)) return true;
  const bare = words(action.replace(/^(?!new_)[a-z\d]+_/, "")).join(" ");
  return READ_VERBS.has(verb) && thing.length > 0 && [whole, bare].includes(thing.join(" "));
}

/** `searchTemplate` posts to `/template`. A plural is a collection, to which a POST would add a search job. */
function isWhatIsSearched(name: string, [verb = "", ...thing]: string[]): boolean {
  return /^m?search$/.test(verb) && thing.length > 0 && words(name).join() === thing.join() && !name.endsWith("s");
}

/** `filesSearchContinueV2` posts to `/files/search/continue_v2`, whose verb is not at its end. */
function spellsName({ path }: Outgoing, own: string[]): boolean {
  return own.some((word) => READ_VERBS.has(word)) && words(path).join("").endsWith(own.join(""));
}

/** Whether the SDK's source shows that this read posts here. A source that shows no route expects any. */
export function isExpected({ path }: Outgoing, { by = "" }: Shown, call: GuardedCall | undefined): boolean {
  if (!call?.posts) return false;
  const sent = words(`${unescaped(path)} ${by}`).join("");
  const ends = call.posts.map(
    (route) =>
      route
        .replaceAll(/\{[^}]*\}|\?.*/g, "")
        .split("/")
        .findLast(Boolean) ?? "",
  );
  return ends.length === 0 || ends.some((end) => sent.includes(words(end).join("")));
}
