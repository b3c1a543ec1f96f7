// An operation can offer several ways to page. The one that the agent has begun with is the one to go on with.
import type { Paging } from "../catalog/operation.js";
import { isRecord } from "../values/shapes.js";
import { type Input, nameAt, named } from "./inputs.js";
import { OFFSET_ARGUMENT } from "./names.js";
import type { Source } from "./source.js";
import { valueAt } from "./values.js";

/** `undefined` where paging would contradict the agent's arguments, so that the one answer is given as it is. */
export function asGiven(paging: Paging, source: Source): Paging | undefined {
  const isGiven = (path: string): boolean => valueAt(source.arguments, path) !== undefined;
  if (paging.mostPages !== undefined && isGiven(paging.mostPages)) return undefined;
  const given = source.inputs().filter(({ path }) => isGiven(path));
  // `page` and `options.page` are one setting, and either may override the other.
  const spelled = (path: string): string =>
    isGiven(path) ? path : (given.find(({ name }) => name === nameAt(path))?.path ?? path);
  const size = paging.size && { ...paging.size, argument: spelled(paging.size.argument) };
  const chosen = "argument" in paging ? { ...paging, size, argument: spelled(paging.argument) } : { ...paging, size };

  const isOtherWay = ({ name, path }: Input): boolean =>
    OFFSET_ARGUMENT.test(name) ||
    (name === "limit" && size !== undefined && path !== size.argument && path !== paging.cap);
  if (chosen.style === "page" && !isGiven(chosen.argument) && given.some(isOtherWay)) return undefined;
  // A connection that is read from its end takes no `first`.
  if (size?.argument === "first" && isGiven("last")) return undefined;
  return startsAtEnd(chosen, source) || lacksRoom(chosen, source) ? undefined : chosen;
}

/** A log is read from its end unless the call says otherwise, and from there nothing lies forward. */
function startsAtEnd(paging: Paging, source: Source): boolean {
  if (paging.style !== "token" || !Object.values(paging.tokens).some((field) => /forward/i.test(field))) return false;
  const fromHead = named(source.inputs(), /from(?:head|start|beginning)$/);
  return fromHead !== undefined && valueAt(source.arguments, fromHead.path) !== true;
}

/** With `string | {id, startAt}`, the string leaves no place for a position. */
function lacksRoom(paging: Paging, source: Source): boolean {
  const positions =
    "argument" in paging ? [paging.argument] : paging.style === "token" ? Object.keys(paging.tokens) : [];
  const holders = positions
    .filter((path) => path.includes("."))
    .map((path) => source.arguments[path.split(".")[0] ?? ""]);
  return holders.some((holder) => holder !== undefined && holder !== null && !isRecord(holder));
}
