// With no HTTP verb in sight, a write shows in what a method's source calls, or in what a step of its chain hands back.
import { words } from "../../text/words.js";
import { onlyGets, write, type Subject, type Verdict } from "./evidence.js";

/** A call in an SDK's source. */
export interface SeenCall {
  name: string;
  /** The name of the object that it is called on. */
  holder: string;
  /** Its promise is awaited or chained, so it does I/O. */
  waited: boolean;
  /** How its literal arguments begin. */
  texts: string[];
}

const SCHEMA_CALL = /^_?(?:create|drop|alter)\w*(?:Table|Schema|Collection|Database|Keyspace|Bucket)s?(?:If\w+)?$/;
const SCHEMA_STATEMENT = /^\s*(?:create|alter|drop) (?:unique )?(?:table|schema|index|database|keyspace)\b/i;
/** A package whose text has none of these makes no tables. */
export const SCHEMA_TEXT =
  /\.(?:create|drop|alter)\w*(?:Table|Schema|Collection|Database|Keyspace|Bucket)|create (?:table|schema)|model\.sync\(/i;

const CHANGES =
  /^(?:create|add|insert|upsert|update|put|save|delete|remove|drop|ensure|declare|grant|begin|lock|acquire|campaign|mkdir)$/;
/** What an SDK makes and keeps inside the process. */
const IN_PROCESS =
  /^(?:cache|map|pool|mutex|semaphore|limiter|logger|client|connection|connected|socket|channel|transport|request|token|auth|credentials?|stub|listener|ready|open|initialized|loaded)$/;

/** What a call shows, where it makes or changes a table or the like. No read has a reason to. */
export function changesSchema({ name, holder, texts, waited }: SeenCall): string | undefined {
  const statement = texts.map((text) => SCHEMA_STATEMENT.exec(text)?.[0]).find(Boolean);
  if (statement) return `runs "${statement.trim()}"`;
  const makes = SCHEMA_CALL.test(name) && (waited || name.endsWith("Table"));
  return makes || (name === "sync" && /model$/i.test(holder)) ? `calls ${name}` : undefined;
}

/** What a call shows, where it waits for any change. A step that only leads to an object has no reason to. */
export function changesState(call: SeenCall): string | undefined {
  const { name, holder, texts, waited } = call;
  if (!waited) return changesSchema(call);
  const command = texts.find((text) => isChange(words(text.trim().split(/\s/)[0] ?? "")));
  if (command !== undefined) return `sends "${command.trim().slice(0, 30).trim()}"`;
  const local =
    IN_PROCESS.test(words(holder).at(-1) ?? "") && !/(?:client|connection|channel|stub|transport)$/i.test(holder);
  return !local && isChange(words(name)) ? `calls ${name}` : changesSchema(call);
}

/** The verb comes first, or last as in `leaseGrant`. */
function isChange(parts: string[]): boolean {
  return (
    [parts[0], parts.at(-1)].some((word) => CHANGES.test(word ?? "")) && !parts.some((word) => IN_PROCESS.test(word))
  );
}

/** The method by which a transaction, a lock or a lease is given up, among those of an object. */
export function releasingMethod(methods: string[]): string | undefined {
  return methods.find((name) => /^(?:rollback|release|unlock|resign)$/.test(name));
}

export function documentsCreation(docs: string): boolean {
  return /\b(?:gets?|opens?|returns?|finds?|binds?) or creates?\b|\bcreat(?:es?|ed|ing)\b[^.]{0,60}\b(?:if|when) (?:it (?:is|does) ?n[o']t|(?:it is )?(?:missing|absent)|not (?:found|present)|none exists)/i.test(
    docs,
  );
}

/** The value of a step's option with which it opens only what exists. */
export function withoutCreating(option: string): boolean | undefined {
  const phrase = words(option).join(" ");
  if (/^(?:(?:bind|open|existing) only|(?:file )?must exist|(?:no|skip) create|passive)$/.test(phrase)) return true;
  return /^(?:auto )?create(?: if (?:missing|absent|not exists?))?$/.test(phrase) ? false : undefined;
}

/** A pull merges into a working copy, stores an image or takes a message off a queue, though its docs say "fetch". */
export function takesOrMakes(subject: Subject): Verdict | undefined {
  if (onlyGets(subject) || subject.graphql === "query") return undefined;
  if (subject.name === "pull") return write('its name says "pull"');
  return subject.docs.some(documentsCreation) ? write("its docs say that it creates what is missing") : undefined;
}
