import type { ts } from "ts-morph";

/** A step as the walk finds it, before its parameters are turned into schemas. */
export type Hop =
  { get: string; deprecated?: boolean; fetches?: true } | { call: readonly ts.Signature[]; name: string };

/** An object on the way to operations: a client, a resource, or what a call such as `bucket(name)` returns. */
export interface Place {
  type: ts.Type;
  /** The last word of its path. Absent for a root, and for the result of calling a resource, as in `messages(sid)`. */
  name?: string;
  path: string[];
  hops: Hop[];
  parent?: Place;
  client?: string;
  /** The names of the arguments that were needed to get here. */
  bound: string[];
  /** Other ways to the same object. */
  also: { parent: Place; name?: string }[];
  /** A way to it that uses nothing deprecated, where its own does. The id stays short, and the SDK prints no warning. */
  detour?: Hop[];
  /** It is an operation itself, so only its asynchronous members count. */
  callable?: boolean;
}

/** A method that an agent could call. */
export interface Found {
  place: Place;
  name: string;
  /** Its other forms. */
  twins: Found[];
  symbol?: ts.Symbol;
  type: ts.Type;
  hops: Hop[];
  signatures: readonly ts.Signature[];
  sync: boolean;
}

const MAX_SPELLINGS = 128;
const spellingsByPlace = new WeakMap<Place, string[][]>();

/** Every path to a place, its own first. */
export function spellings(place: Place): string[][] {
  let paths = spellingsByPlace.get(place);
  if (paths) return paths;
  // Set first, so that two places that are each other's alias cannot recurse for ever.
  spellingsByPlace.set(place, [place.path]);
  const ways = place.parent ? [{ parent: place.parent, name: place.name }, ...place.also] : [];
  const longer = ways.flatMap(({ parent, name }) => spellings(parent).map((path) => (name ? [...path, name] : path)));
  paths = place.parent ? longer.slice(0, MAX_SPELLINGS) : [place.path];
  spellingsByPlace.set(place, paths);
  return paths;
}

export function lineage(place: Place): Place[] {
  return place.parent ? [...lineage(place.parent), place] : [place];
}

export function isDeprecated(hops: Hop[]): boolean {
  return hops.some((hop) => "get" in hop && hop.deprecated);
}

export function isGetter({ hops }: Found): boolean {
  return hops.some((hop) => "get" in hop && hop.fetches);
}

/** The hops by which a method is best reached. */
export function routeTo({ place, hops }: Found): Hop[] {
  const above = lineage(place).findLast(({ detour }) => detour);
  return above?.detour ? [...above.detour, ...hops.slice(above.hops.length)] : hops;
}
