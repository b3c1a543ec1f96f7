// An id never depends on an operation's position, so that a policy which names one cannot come to mean another.
import { fingerprint } from "../../../catalog/checksum.js";
import { textOf } from "../document/nodes.js";
import type { Endpoint } from "./endpoints.js";

const LONGEST = 200;

export interface Naming {
  path: string;
  /** The `operationId` as it was written, where that can be an id too. */
  aliases?: string[];
}

/** An operation goes by its `operationId`. If it has none to itself it goes by its route, and failing that gains a hash. */
export function nameAll(endpoints: Endpoint[]): Map<Endpoint, Naming> {
  const named = new Map<Endpoint, Naming>();
  const taken = new Set<string>();
  for (const spell of [fromOperationId, asWritten, fromRoute, withHash]) {
    const claims = new Map<string, Endpoint[]>();
    for (const endpoint of endpoints) {
      const path = named.has(endpoint) ? undefined : spell(endpoint);
      if (path && !taken.has(path)) claims.set(path, [...(claims.get(path) ?? []), endpoint]);
    }
    for (const [path, rivals] of claims) {
      const [winner, ...tied] = rivals.length > 1 ? rivals.filter((one) => spellsExactly(one, path)) : rivals;
      if (!winner || tied.length > 0) continue;
      named.set(winner, { path });
      taken.add(path);
    }
  }
  for (const [endpoint, naming] of named) {
    const alias = asWritten(endpoint);
    if (alias && !taken.has(alias) && naming.path === fromOperationId(endpoint)) naming.aliases = [alias];
  }
  return named;
}

/** `boats/list-all` gives `boats.listAll`. */
function fromOperationId({ operation }: Endpoint): string | undefined {
  const id = textOf(operation.operationId) ?? "";
  // Letters that an id cannot have may be all that tells it from another.
  if (id.length > LONGEST || /[^\0-\x7f]/.test(unaccented(id))) return undefined;
  const segments = id.split(/[/.]/).map(joined);
  return segments.filter(Boolean).join(".") || undefined;
}

function asWritten({ operation }: Endpoint): string | undefined {
  const id = textOf(operation.operationId) ?? "";
  return id.length <= LONGEST && /^[a-z]\w*(?:\.[a-z]\w*)*$/i.test(id) ? id : undefined;
}

/** `GET /boats/{name}` gives `getBoatsByName`. */
function fromRoute({ verb, route }: Endpoint): string {
  return joined(`${verb.toLowerCase()} ${route.replaceAll(/\{([^{}]*)\}/g, " by $1 ")}`).slice(0, LONGEST);
}

function withHash(endpoint: Endpoint): string {
  return `${fromRoute(endpoint)}_${fingerprint(`${endpoint.verb} ${endpoint.route}`).slice(-6)}`;
}

/** `/boats` has a better claim to `getBoats` than `/boats/`, and `listAll` to its own spelling than `list_all`. */
function spellsExactly(endpoint: Endpoint, path: string): boolean {
  const isPlain = /^(?:\/(?:[a-z\d]+|\{\w+\}))+$/.test(endpoint.route);
  return path === endpoint.operation.operationId || (isPlain && path === fromRoute(endpoint));
}

function joined(text: string): string {
  const [first = "", ...rest] = unaccented(text).match(/[a-z\d]+/gi) ?? [];
  return first + rest.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
}

function unaccented(text: string): string {
  return text.normalize("NFD").replaceAll(/\p{M}/gu, "");
}
