// Where an SDK's requests may go.
import { isProxy } from "node:util/types";
import { hostEscape } from "../safety/guards/raw-routes.js";
import { type GuardedCall, argumentTexts } from "./guarded-call.js";
import { type Origin, type Outgoing, originOf, unescaped } from "./request.js";

const ADDRESS = /https?:\/\/[^\s/?#"'<>]+/gi;
const HOST_NAME = /^[\w-]+(?:\.[\w-]+)+(?::\d+)?$/;
const [MOST_OBJECTS, MOST_DEPTH, MOST_OWN, LONGEST_TEXT] = [2000, 6, 5000, 2000];

/** Whether a host is one of `allowed_hosts`. An entry with no port stands for every port. */
export function isListed({ hostname, port }: Origin, hosts: string[]): boolean {
  return hosts.some((entry) => {
    const [, name = "", listedPort = port] = /^(.*?)(?::(\d+))?$/.exec(entry) ?? [];
    return listedPort === port && (name.startsWith("*.") ? hostname.endsWith(name.slice(1)) : name === hostname);
  });
}

/** Whether an SDK may go there whatever the arguments. */
export function isKnownTo(
  { allowedHosts, own }: { allowedHosts?: string[]; own: OwnOrigins },
  origin: Origin,
): boolean {
  return allowedHosts ? isListed(origin, allowedHosts) : own.has(origin);
}

/** The origins that are a client's own: those that it was built with, and those that it goes to unasked. */
export class OwnOrigins {
  private readonly keys = new Set<string>();

  has(origin: Origin): boolean {
    return this.keys.has(origin.key);
  }

  add(origin: Origin): void {
    if (this.keys.size < MOST_OWN) this.keys.add(origin.key);
  }

  /** For options, or a client that no argument has reached yet. No getter is run. */
  addFrom(root: unknown): void {
    const depths = new Map<unknown, number>([[root, 0]]);
    for (const [holder, depth] of depths) {
      if (typeof holder !== "object" && typeof holder !== "function") continue;
      // A client or its options may be a proxy. Deeper ones are tables of methods, which looking into would build.
      if (depth > 1 && isProxy(holder)) continue;
      for (const key of holder === null || ArrayBuffer.isView(holder) ? [] : Object.keys(holder)) {
        const value: unknown = Object.getOwnPropertyDescriptor(holder, key)?.value;
        if (typeof value === "string" || value instanceof URL) this.addText(String(value));
        else if (value === process.env || value === process || value === globalThis) continue;
        else if (depth < MOST_DEPTH && depths.size < MOST_OBJECTS && !depths.has(value)) depths.set(value, depth + 1);
      }
    }
  }

  private addText(text: string): void {
    if (text.length > LONGEST_TEXT) return;
    for (const address of text.match(ADDRESS) ?? (HOST_NAME.test(text) ? [`https://${text}`] : []))
      this.add(originOf(address));
  }
}

/** Whether one of a call's arguments gave the request its host or its port, whole or as the end of the name. */
export function supplies(call: GuardedCall, { origin, path, query }: Outgoing): boolean {
  // A template in a route can put a host together from parts.
  if (call.routedBy !== undefined && hostEscape(call.args, call.routedBy)) return true;
  const { hostname, port, host } = origin;
  const data = unescaped(`${path}?${query}`).toLowerCase();
  return argumentTexts(call).some((text) =>
    authoritiesIn(text).some((authority) => {
      if (/^:?\d{2,5}$/.test(authority))
        return host.endsWith(`:${authority.replace(":", "")}`) && !data.includes(authority);
      const [, name = "", written] = /^(.*?)(?::(\d+))?$/.exec(authority) ?? [];
      const given = originOf(`http://${name}`).hostname;
      if (written !== undefined && Number(written) !== Number(port)) return false;
      if (given === hostname) return true;
      // After `//` or `@` a name is whole, so only the start of a text can be the end of one.
      if (
        !unescaped(text)
          .replace(/[\t\r\n]/g, "")
          .trim()
          .toLowerCase()
          .replace(/^\./, "")
          .startsWith(authority)
      )
        return false;
      // A search for `acme.com` does not choose `api.acme.com`, and shows up in the request as data.
      return given.includes(".") && hostname.endsWith(given) && !data.includes(given);
    }),
  );
}

/** What could be a host in a text: its start, and whatever follows `//` or `@`. URL parsers drop tabs and line breaks. */
function authoritiesIn(text: string): string[] {
  const plain = text.replace(/[\t\r\n]/g, "").trim();
  return [...new Set([plain, unescaped(plain)])].flatMap((one) =>
    [...one.matchAll(/(?:^(?:https?:)?[/\\]*|https?:[/\\]*|[/\\]{2}|@)\.?([^\s/\\?#@"'<>]{1,300})/gi)].map(
      ([, authority = ""]) => authority.toLowerCase(),
    ),
  );
}

export function carriesCredential({ headers, query }: Outgoing, secrets: ReadonlySet<string>): boolean {
  if (headers.has("authorization") || headers.has("cookie")) return true;
  const sent = `${unescaped(query)}\n${[...headers.values()].join("\n")}`;
  return [...secrets].some((secret) => sent.includes(secret));
}
