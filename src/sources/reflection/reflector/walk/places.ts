import type { ts } from "ts-morph";
import type { Skipped } from "../../../../catalog/reflected.js";
import { basesOf, kindOf } from "../types/inspect.js";
import { RECONFIGURES } from "./internals.js";
import { isDeprecated, lineage, type Hop, type Place } from "./place.js";

const MAX_DEPTH = 12;
const MAX_CALLS = 5;
const MAX_PLACES = 20_000;
/** Builders return one type from many methods. Walking each of them in full would multiply the catalog. */
const MAX_VISITS_BY_CALL = 3;
const MAX_VISITS = 300;

/** The queue of objects still to walk. It folds aliases and ends cycles. */
export class Places {
  private readonly queue: Place[] = [];
  private readonly byType = new Map<unknown, Place[]>();
  private readonly lastResort: (() => void)[] = [];
  private readonly clients = new Set<ts.Type>();
  private position = 0;

  constructor(private readonly skipped: Skipped[]) {}

  next(): Place | undefined {
    while (this.position === this.queue.length && this.lastResort.length > 0) this.lastResort.shift()?.();
    return this.position < this.queue.length ? this.queue[this.position++] : undefined;
  }

  has(type: ts.Type): boolean {
    return this.byType.has(kindOf(type));
  }

  addRoot(type: ts.Type, path: string[], hops: Hop[], client?: string): Place {
    if (client !== undefined) this.clients.add(type);
    return this.enqueue({ type, path, hops, client, bound: [], also: [] });
  }

  /** Adds the place only if no other way to its type has turned up by the end of the walk. */
  addUnlessReachable(parent: Place, name: string, type: ts.Type, hops: Hop[], needs: string[]): void {
    this.lastResort.push(() => this.has(type) || this.add(parent, name, type, hops, needs));
  }

  /** `known` when it will not be walked: it is an alias of a known place, or was skipped. */
  add(
    parent: Place,
    name: string | undefined,
    type: ts.Type,
    hops: Hop[],
    needs: string[],
    callable?: boolean,
  ): Place | "known" {
    const path = name === undefined ? parent.path : [...parent.path, name];
    const place: Place = {
      type,
      name,
      path,
      hops,
      parent,
      client: parent.client,
      bound: [...parent.bound, ...needs],
      also: [],
      callable,
    };
    if (callable) return lineage(parent).some((above) => above.callable) ? "known" : this.enqueue(place);
    const visits = this.byType.get(kindOf(type)) ?? [];
    const same = visits.find((known) => isSamePlace(known, place));
    const reason = this.stopReason(place, same ? [] : visits);
    if (reason) this.skipped.push({ path: path.join("."), reason });
    else if (!same) return this.enqueue(place);
    else {
      same.also.push({ parent, name });
      if (isDeprecated(same.hops) && !isDeprecated(hops)) same.detour ??= hops;
    }
    return "known";
  }

  private stopReason(place: Place, visits: Place[]): string | undefined {
    const above = lineage(place).slice(0, -1);
    const last = place.hops.at(-1);
    // A back-reference is often typed as the parent's base class. A call that returns a base class makes something new.
    const kindsAbove = above.flatMap(({ type }) => [
      kindOf(type),
      ...(last && ("get" in last || RECONFIGURES.test(last.name)) ? basesOf(type) : []),
    ]);
    if (kindsAbove.includes(kindOf(place.type))) return "leads back to an object already on its path";
    if (this.clients.has(place.type)) return "leads to another client";
    const calls = place.hops.filter((hop) => "call" in hop).length;
    if (above.length > MAX_DEPTH || calls > MAX_CALLS) return "nested too deep";
    if (this.queue.length >= MAX_PLACES) return "past the limit on a catalog's size";
    const limit =
      last && "call" in last && place.name !== undefined && above.length > 1 ? MAX_VISITS_BY_CALL : MAX_VISITS;
    return visits.length >= limit ? "its methods are already served by shorter paths" : undefined;
  }

  private enqueue(place: Place): Place {
    this.queue.push(place);
    const visits = this.byType.get(kindOf(place.type));
    if (visits) visits.push(place);
    else this.byType.set(kindOf(place.type), [place]);
    return place;
  }
}

/**
 * One type can serve several resources, so the type alone proves nothing. It is the same object when it needs the same
 * arguments and the longer path only adds words: `customers` and `v1.customers`, `messages(sid)` and `messages.get(sid)`.
 */
function isSamePlace(known: Place, place: Place): boolean {
  if (known.type !== place.type || known.client !== place.client || known.bound.join() !== place.bound.join())
    return false;
  const sameEnd =
    singular(known.path.at(-1)) === singular(place.path.at(-1)) ||
    (known.name === undefined && known.parent === place.parent);
  return (
    sameEnd &&
    [known.path, ...known.also.map(({ parent, name }) => [...parent.path, name ?? ""])].some((path) =>
      isSubsequence(path, place.path),
    )
  );
}

function isSubsequence(short: string[], long: string[]): boolean {
  return (
    long.reduce((matched, word) => (singular(short[matched]) === singular(word) ? matched + 1 : matched), 0) ===
    short.length
  );
}

function singular(word: string | undefined): string | undefined {
  return word?.replace(/s$/, "");
}
