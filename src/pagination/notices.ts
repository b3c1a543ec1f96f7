// What is said of a list that is not whole, where no cursor can go on.
import { isRecord } from "../values/shapes.js";
import { listIn } from "./fields.js";
import { isPosition } from "./names.js";
import { partialListIn, shortfall, signsInHeaders } from "./signs.js";
import type { Seen } from "./seen.js";
import type { Source } from "./source.js";
import { numberAt, shapeOfValue, valueAt } from "./values.js";

const OVERRIDE = "If there are more, the pagination setting in the config can say how to ask for them.";
export const REPEATED = `The list stops here, because the service repeated a page. ${OVERRIDE}`;
export const UNREACHABLE = `The service has more items, but did not say how to ask for them. ${OVERRIDE}`;
export const SHIFTED =
  "The service gave some items twice, and they are shown once. Its order is not stable, so others may be missing.";

export function endsShort(why: string): string {
  return `This list is not whole: the service has more (${why}), but no further page can be had. Narrow the request to reach the rest.`;
}

/** For an answer that was not paged. */
export function noticeOfPart(data: unknown, seen: Seen | undefined, source: Source): string | undefined {
  if (source.sync || (!isRecord(data) && !Array.isArray(data))) return undefined;
  const lists =
    /list|search|find|query|all/i.test(source.method) || source.inputs().some(({ name }) => isPosition(name));
  const within = noticeWithin(data, lists);
  if (within) return within;
  const signs = signsInHeaders(seen);
  if (signs.pointer === undefined && signs.total === undefined) return undefined;
  const list = listIn(shapeOfValue(data), source.method);
  const count = numberAt(list?.path === undefined ? data : valueAt(data, list.path), "length");
  const why = list && shortfall(signs, list.sure ? count : undefined);
  return why && partial("data", why);
}

/** For the lists inside an answer, or inside its items. */
export function noticeWithin(data: unknown, lists: boolean): string | undefined {
  const found = partialListIn(data, lists);
  return found && partial(`data${found.path}`, found.why);
}

function partial(path: string, why: string): string {
  return `${path} is only part of a list: the service has more (${why}). Ask for the rest with the paging arguments of this operation, or of the one that lists them.`;
}
