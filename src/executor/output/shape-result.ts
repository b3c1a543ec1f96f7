// What is shown of a whole, redacted answer: its selection, its view, and as much as fits.
import type { Effect } from "../../catalog/operation.js";
import type { Result } from "../../contract/result.js";
import type { Drain } from "../../pagination/drain.js";
import { isRecord } from "../../values/shapes.js";
import type { CursorFor } from "../lists/cursors.js";
import { cutList, listResult } from "../lists/cut-list.js";
import { BRIEF_NOTICE, DETAILS, type Detail, brief } from "./brief.js";
import { fit } from "./fit.js";
import { withNotice } from "./notice.js";
import { type Select, applySelect } from "./select.js";

export interface Shaping {
  maxChars: number;
  effect: Effect;
  select?: Select;
  isBrief: boolean;
  apiOrigins: string[];
  /** Where the answer is a part of a list. `resumed`: not its first part. */
  list?: { drain: Drain; cursorFor?: CursorFor; resumed: boolean };
}

const OFFER_BRIEF = 'view: "brief" fits more in.';

export function shapeResult(whole: Result, shaping: Shaping): Result {
  if (whole.data === undefined && whole.error) return whole;
  if (!shaping.isBrief) return shapeAt(whole, shaping);
  let shaped = whole;
  for (const detail of DETAILS) {
    shaped = shapeAt(whole, shaping, detail);
    if (!shaped.truncated || whole.truncated) break;
  }
  return shaped;
}

function shapeAt(whole: Result, shaping: Shaping, detail?: Detail): Result {
  const { maxChars, effect, select, apiOrigins, list } = shaping;
  const present = (result: Result): Result => {
    const selected = select && result.data !== undefined ? applySelect(result, select, effect) : undefined;
    const shown = selected?.result ?? result;
    if (!detail || selected?.keptItems === false || typeof shown.data !== "object" || shown.data === null) return shown;
    const rest = shown.rest && brief(shown.rest, detail, apiOrigins);
    const data = brief(shown.data, detail, apiOrigins);
    return withNotice({ ...shown, data, ...(isRecord(rest) && { rest }) }, BRIEF_NOTICE);
  };
  const hasRows = typeof whole.data === "object" && [whole.data].flat().some(isRecord);
  const offer = !detail && !select && effect === "read" && hasRows ? OFFER_BRIEF : undefined;

  if (!list) return fit(present(whole), maxChars, { offer });
  const { drain, cursorFor, resumed } = list;
  if (!select || select.needs === "each") return cutList(whole, drain, { maxChars, present, cursorFor, offer });

  // A count, a sort or an index depends on every item, so it is the answer that is cut, and never the list.
  const all = listResult(whole, drain, drain.entries.length, cursorFor);
  const count = all.page?.count ?? 0;
  const isShort = drain.next !== undefined && count < select.needs;
  const partial = resumed
    ? `select saw only the ${count} items from this cursor on. For an answer over the whole list, start with no cursor and a higher limit.`
    : isShort &&
      `select saw only the first ${count} items, and the list may have more. For an answer over all of them, raise limit.`;
  const advice =
    "This is the start of select's answer. For the rest, end it with a slice, such as | [10:], or select fewer fields.";
  return fit(withNotice(present(all), partial), maxChars, { advice });
}
