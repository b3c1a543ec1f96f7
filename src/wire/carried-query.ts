// A next link can hold a parameter that no argument of the SDK carries. It goes on the call's own next request instead.
import { isPlain } from "./attribution.js";
import type { Outgoing } from "./request.js";
import type { Scope } from "./scope.js";

/** The request's target, with the parameters that its call wants on it. Neither its origin nor its path changes. */
export function withCarriedQuery({ ticket, guard }: Scope, request: Outgoing, target: string): string {
  const carried = ticket?.carried;
  if (!carried?.fits(request)) return target;
  // An SDK's queue can send one call's request in the context of another.
  if (guard.lane.queues && !isPlain(ticket, guard.lane)) return target;
  const replaced = new URLSearchParams(carried.query);
  const isKept = (pair: string): boolean => [...new URLSearchParams(pair).keys()].some((key) => !replaced.has(key));
  carried.wasSent = true;
  return `${target.split("?", 1).join("")}?${[...request.query.split("&").filter(isKept), carried.query].join("&")}`;
}
