// The brief view: what a person would put in a table. Its rules look at shapes and values, and know no SDK.
import { nameKey } from "../../safety/plumbing-names.js";
import { words } from "../../text/words.js";
import { isRecord } from "../../values/shapes.js";

export interface Detail {
  textChars: number;
  /** How many members of a nested list are shown. */
  members: number;
  /** Also leaves out `false`, web links and second ids. */
  terse?: true;
}

/** Tried in order, until the result fits. */
export const DETAILS: Detail[] = [
  { textChars: 240, members: 10 },
  { textChars: 100, members: 5 },
  { textChars: 60, members: 3, terse: true },
];

export const BRIEF_NOTICE =
  'Brief view: empty fields and API links are left out, nested objects are reduced, and long text ends in "…". For all of it, use view: "full" or select.';

/** One thing alone has room for more of its text. */
const SINGLE_TEXT_FACTOR = 8;
const MOST_DEPTH = 3;
/** Best first. */
const LABELS = "login username fullname name displayname title slug key label email ref type".split(" ");
const ID = /^(?:_?id|sid|uid|uuid|number|sha|arn)$/i;
/** Beside a name, these say what state the named thing is in. */
const STATE = /^(?:status|state|ready|image|value|reason|restart_?count)$/i;
const LINK = /^(?:urls?|uris?|href|links?|self)$/;
const FOR_PEOPLE = /html|web|browser|permalink|download|hosted|receipt/i;
const PICTURE = /avatar|icon|thumb|gravatar|^image_?\d/i;

/** `apiOrigins` are those to which the call's requests went. */
export function brief(data: unknown, detail: Detail, apiOrigins: string[]): unknown {
  const isApiLink = (key: string, text: string): boolean => {
    if (!/^(?:https?:\/\/|\/)\S*$/.test(text)) return false;
    if (PICTURE.test(key)) return true;
    if (FOR_PEOPLE.test(key)) return !!detail.terse;
    const isOnApi = /^https?:\/\/api[.-]|\{[^}]*\}/.test(text) || apiOrigins.some((one) => text.startsWith(`${one}/`));
    return isOnApi || (text.startsWith("/") && LINK.test(words(key).at(-1) ?? ""));
  };

  function fields(object: Record<string, unknown>, depth: number, chars: number): Record<string, unknown> {
    const hasId = Object.keys(object).some((key) => ID.test(key));
    const kept = Object.entries(object).flatMap(([key, field]): [string, unknown][] => {
      if (typeof field === "string" && isApiLink(key, field)) return [];
      if (detail.terse && (field === false || (hasId && /^(?:node_?id|etag)$/i.test(key)))) return [];
      // A row with no name of its own keeps it in a part such as `metadata`.
      const isOwnPart = depth === 0 && !hasId && /^meta(?:data)?$/i.test(key);
      const shown = isOwnPart && isRecord(field) ? fields(field, 1, chars) : nested(field, depth + 1, chars);
      return isEmpty(shown) ? [] : [[key, shown]];
    });
    // A table of counters is told by those that are not zero.
    const isTally = depth > 0 && kept.filter(([, field]) => field === 0 || field === false).length > 3;
    return Object.fromEntries(isTally ? kept.filter(([, field]) => field) : kept);
  }

  function nested(value: unknown, depth: number, chars: number): unknown {
    if (typeof value === "string") return shortened(value, depth > 1 ? Math.min(chars, detail.textChars) : chars);
    if (Array.isArray(value)) {
      const shown = value
        .slice(0, detail.members)
        .map((member) => nested(member, depth, chars))
        .filter((one) => !isEmpty(one));
      const more = value.length - Math.min(value.length, detail.members);
      return more > 0 && shown.length > 0 ? [...shown, `…${more} more`] : shown;
    }
    if (!isRecord(value)) return value;
    const identity = identityOf(value, detail);
    if (identity) return fields(identity, MOST_DEPTH, chars);
    return depth < MOST_DEPTH ? fields(value, depth, chars) : undefined;
  }

  const row = (value: unknown, chars = detail.textChars): unknown =>
    isRecord(value)
      ? fields(value, 0, chars)
      : Array.isArray(value)
        ? value.map((one) => row(one))
        : nested(value, 1, chars);

  if (Array.isArray(data)) return row(data);
  if (!isRecord(data)) return data;
  // An object with no identity of its own, around a list, is a wrapper: its list is the answer.
  const lists = identityOf(data, detail)
    ? []
    : Object.entries(data).filter(([, field]) => Array.isArray(field) && field.length > 0);
  const own = fields(data, 0, detail.textChars * SINGLE_TEXT_FACTOR);
  return { ...own, ...Object.fromEntries(lists.map(([key, list]) => [key, row(list)])) };
}

/** What names a nested thing. Absent for an object that is a part of its holder, such as an address or a status. */
function identityOf(object: Record<string, unknown>, { terse }: Detail): Record<string, unknown> | undefined {
  const scalars = Object.entries(object).filter(([, field]) => typeof field !== "object" && !isEmpty(field));
  const labels = LABELS.flatMap((label) => scalars.filter(([key]) => nameKey(key) === label));
  const [[label], [id]] = [labels, scalars.filter(([key]) => ID.test(key))];
  // A `type` alone names nothing, unless a state stands beside it, as in a condition.
  const states = id ? [] : scalars.filter(([key]) => STATE.test(key));
  if (!id && (!label || (!/name$/i.test(label[0]) && states.length === 0))) return undefined;
  const kept = terse && label && label[0] !== "type" ? [label] : [label, id];
  return Object.fromEntries([...kept.filter((entry) => entry !== undefined), ...states]);
}

function shortened(text: string, chars: number): string {
  // Part of a link or an id is of no use.
  if (text.length <= chars || (text.length <= 300 && !/\s/.test(text))) return text;
  return `${text
    .slice(0, chars)
    .replace(/[\ud800-\udbff]$/, "")
    .trimEnd()}…`;
}

function isEmpty(value: unknown): boolean {
  if (value === undefined || value === null || value === "") return true;
  return typeof value === "object" && Object.keys(value).length === 0;
}
