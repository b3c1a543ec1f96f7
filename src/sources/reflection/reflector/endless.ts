// Methods that can be called with JSON, and still cannot succeed as one request with one answer.
import type { ResultShape } from "../../../catalog/result-shape.js";
import type { Schema } from "../../../catalog/schema.js";

export interface Exchange {
  name: string;
  description: string;
  inputs: Map<string, Schema>;
  result: ResultShape;
  /** The HTTP verbs and route that its source shows. */
  verbs: string[];
  route?: string;
}

const SOCKET = /\bweb ?sockets?\b|\bSPDY\b/i;
const UPGRADES =
  /\b101 Switching Protocols\b|^(?:upgrades?|switch(?:es)?) (?:\w+ ){0,3}to (?:an? |the )?web ?socket|\b(?:connection|request) (?:is|will be|must be) upgraded\b/i;
const TERMINAL = ["stdin", "stdout", "tty"];
const WATCHES = /^(?:watch|subscribe|listen|observe)(?![a-z])/;
const ENDS_A_WATCH = /^(?:abort|cancel|close|stop|unsubscribe)$/;

/** Why the method is not offered, if it needs a socket or never finishes answering. */
export function endlessReason(exchange: Exchange): string | undefined {
  if (needsUpgrade(exchange)) return "needs its connection upgraded to a socket, which this method does not do";
  return watches(exchange) ? "watches for changes, so its answer never ends" : undefined;
}

/** A generator writes a plain request for every route, also for one that only speaks over a socket. */
function needsUpgrade({ name, description, inputs, verbs }: Exchange): boolean {
  if (verbs.length === 0) return false;
  if (UPGRADES.test(description) || [...inputs.keys()].some((key) => /^sec.?websocket/i.test(key))) return true;
  if (!/^(?:connect|attach)(?![a-z])/.test(name)) return false;
  return (
    TERMINAL.every((stream) => inputs.get(stream)?.type === "boolean") ||
    [...inputs.values()].some((schema) => SOCKET.test(schema.description ?? ""))
  );
}

/** What can only be stopped never ends by itself. A POST named `watch` registers a webhook, and stays. */
function watches({ name, description, result, verbs, route = "" }: Exchange): boolean {
  if (!WATCHES.test(name) || result.kind !== "object") return false;
  const isHandle = result.name === "AbortController" || result.methods().some((method) => ENDS_A_WATCH.test(method));
  if (isHandle) return verbs.every((verb) => verb === "GET") && !result.fields().has("id");
  return verbs.join() === "GET" && (route.includes("/watch/") || /\bstream of\b/i.test(description));
}
