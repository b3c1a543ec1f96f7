// Which parts of a builder an agent may give, and which it must.
import type { Builder, Effect, Form, Part } from "../../catalog/operation.js";
import { words, wordSet } from "../../text/words.js";
import { startsWithWriteVerb } from "../effect-words.js";
import { CREDENTIAL, nameKey, namesAddress, REQUEST_ONLY, ROUTING, SETTINGS_KEY } from "../plumbing-names.js";

/** The method that makes the builder. */
export interface Maker {
  name: string;
  effect: Effect;
  /** The wire refuses whatever would make this read a write. */
  held: boolean;
}

/** Parts that steer the request, serve the compiler, or undo a write that would still be reported as done. */
const NOT_DATA = wordSet(`then catch finally on once off header headers option options signal retry retries timeout
  connection transacting transaction client agent auth method debug returns types throw clone rollback explain`);
/** Parts that turn one statement into another, which policy has not judged. */
const STATEMENT =
  /^(?:del|delete|remove|drop|truncate|destroy|purge|insert|update|upsert|replace|create|alter|rename)$/;
/** Where nothing checks a read, each word of a part's name must be one that only narrows, orders or shapes an answer. */
const NARROWS =
  wordSet(`where filter match having and or not is in eq neq ne equals gt gte lt lte like ilike between null
  contains exists key keys id ids prefix range all start end starts ends with after before since until at from to min max
  revision version serializable consistent limit offset skip take top first last page size order sort by asc desc
  ascending descending reverse group distinct select column columns field fields project single count`);
/** Arguments that hold a piece of a statement, which could hold anything. */
const CODE =
  /^(?:sql|raw|statement|expr|expression|condition|clause|where|having|query|script|fragment|selection|js|code)$/;

/** Parts that say how a write is done or answered, and not what it is done to. */
const MODIFIER =
  /\b(?:order|sort|limit|offset|skip|select|returning|affected|lease|ttl|force|previous|prev|format|comment|hint|batch|schema|revision)\b/;
const CONTENT =
  /\b(?:values?|set|body|data|contents?|payload|text|document|doc|row|rows|record|item|entity|fields|patch|changes|update)$/;
const IDENTIFIES = /\b(?:ids?|keys?|sid|filter|where|conditions?|criteria)$/;

const spaced = (name: string): string => words(name).join(" ");

function steers(name: string): boolean {
  const key = nameKey(name);
  return namesAddress(name) || [ROUTING, CREDENTIAL, REQUEST_ONLY].some((names) => names.has(key));
}

export function isOfferedPart(name: string, { effect, held }: Maker): boolean {
  const parts = words(name);
  if (steers(name) || SETTINGS_KEY.test(nameKey(name))) return false;
  if (parts.some((word) => NOT_DATA.has(word) || STATEMENT.test(word) || word === "raw")) return false;
  if (effect !== "read") return true;
  const narrows = parts.every((word) => NARROWS.has(word)) && parts[0] !== "with";
  return narrows || (held && !startsWithWriteVerb(name));
}

export function isHarmlessForm({ input }: Form, { effect, held }: Maker): boolean {
  return Object.entries(input.properties ?? {}).every(([name, schema]) => {
    if (steers(name) && input.required?.includes(name)) return false;
    const isText = (schema.anyOf ?? [schema]).some(
      ({ type, ref }) => type === "string" || (!type && ref === undefined),
    );
    return effect !== "read" || held || !isText || !words(name).some((word) => CODE.test(word));
  });
}

interface Offer {
  /** The forms of the call that makes the builder, and of every call up to it. */
  own: Form[];
  chain: Form[];
  parts: Record<string, Part>;
  /** The parts that JSON cannot give. */
  unusable: string[];
}

/** A write is half built if nothing gives its content, or its target. */
export function neededParts({ name, effect }: Maker, { own, chain, parts, unusable }: Offer): Builder["needs"] {
  if (effect === "read") return {};
  const declared = (forms: Form[]): string[] =>
    forms.flatMap(({ input }) => Object.keys(input.properties ?? {}).map(spaced));
  const required = own.flatMap(({ input }) => input.required ?? []).map(spaced);
  const takesData = ({ method, forms }: Part): boolean =>
    method === "all" || forms.some(({ input }) => input.required?.length);
  const group = (fits: (method: string) => boolean): string[] | undefined => {
    const keys = Object.entries(parts)
      .filter(([, part]) => takesData(part) && fits(spaced(part.method)) && !isWindow(part))
      .map(([key]) => key);
    return keys.length > 0 || unusable.map(spaced).some(fits) ? keys : undefined;
  };

  const removes = /^(?:del|delete|remove|destroy|purge|clear|drop)\b/.test(spaced(name));
  const changes = /^(?:update|patch|modify|replace)\b/.test(spaced(name));
  const hasContent = removes || declared(own).some((key) => CONTENT.test(key));
  const content = hasContent ? undefined : group((method) => CONTENT.test(method));
  const hasTarget =
    required.some((key) => !CONTENT.test(key) && !/\b(?:table|collection|relation|bucket|index)\b/.test(key)) ||
    chain.some(({ input }) => input.required?.some((key) => IDENTIFIES.test(spaced(key))));
  const aims = removes || changes || effect === "destructive" || (!hasContent && !content);
  const target = aims && !hasTarget ? group((method) => !MODIFIER.test(method) && !CONTENT.test(method)) : undefined;
  return { content, target };
}

/** `range(from, to)` over positions pages an answer. */
function isWindow({ method, forms }: Part): boolean {
  return method === "range" && forms.every(({ input }) => input.required?.length === 2);
}
