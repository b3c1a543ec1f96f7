// `fetch`, and any copy of undici. Each tells the same diagnostics channels of every request, redirects included.
import { channel, subscribe, unsubscribe } from "node:diagnostics_channel";
import { Duplex } from "node:stream";
import { isCallable, property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import { withCarriedQuery } from "../carried-query.js";
import { clear, refusedDestination } from "../checkpoint.js";
import { Passage } from "../passage.js";
import { rehearsalOf } from "../rehearsal.js";
import { headerLines, headerMap, outgoing } from "../request.js";
import { type Scope, currentScope } from "../scope.js";
import { asError, meter } from "./intercept.js";
import { stopUndici } from "./rehearsed.js";
import { watchBody } from "./undici-body.js";

export interface Followed {
  passage: Passage;
  clearance?: Promise<Error | undefined>;
  /** Closes what carries it, once something does. */
  cut?: (error: Error) => void;
  aborted?: Error;
  stopMeter?: () => void;
}

const followed = new WeakMap<object, Followed>();
/** Those that have no connection yet, by verb and target, for the HTTP/2 tap to find. */
const unsent = new Map<Followed, string>();

const EVENTS: Record<string, (one: Followed, message: Record<string, unknown>) => void> = {
  "undici:client:sendHeaders"(one, { socket }) {
    // Under HTTP/2 nothing else reads the socket as a stream, and other requests share it.
    if (!(socket instanceof Duplex) || socket.listenerCount("readable") === 0) return;
    unsent.delete(one);
    one.cut = () => socket.destroy();
    one.stopMeter = meter(socket, one.passage);
    if (one.aborted) socket.destroy();
  },
  "undici:request:headers"({ passage }, { response }) {
    const headers = property(response, "headers");
    const flat = Array.isArray(headers) ? headers : Object.entries(headers ?? {}).flat();
    passage.answered({ status: Number(property(response, "statusCode")), headers: headerMap(flat) });
  },
  "undici:request:trailers": (one) => finish(one),
  "undici:request:error": (one, { error }) => finish(one, asError(error)),
};

export function tapUndici(): () => void {
  const created = channel("undici:request:create");
  const listeners = Object.entries(EVENTS).map(([name, handle]): [string, (message: unknown) => void] => [
    name,
    (message) => {
      const one = isRecord(message) && isRecord(message.request) && followed.get(message.request);
      if (one) handle(one, message);
    },
  ]);
  // With no subscriber nothing is published.
  listeners.push(["undici:request:create", () => undefined]);
  for (const [name, listener] of listeners) subscribe(name, listener);

  // A subscriber's error would be an uncaught exception. One from `publish` fails the request before it is queued.
  created.publish = (message: unknown): void => {
    const scope = currentScope();
    if (scope && isRecord(message) && isRecord(message.request)) inspect(message.request, scope);
    const publish = property(Reflect.getPrototypeOf(created), "publish");
    if (isCallable(publish)) publish.call(created, message);
  };
  return () => {
    Reflect.deleteProperty(created, "publish");
    for (const [name, listener] of listeners) unsubscribe(name, listener);
    unsent.clear();
  };
}

/** The request that one of undici's HTTP/2 sessions is about to open a stream for, if it is an SDK's. */
export function takeUnsent(method: string, target: string): Followed | undefined {
  const [one] = [...unsent].find(([, line]) => line === `${method} ${target}`) ?? [];
  if (one) unsent.delete(one);
  return one;
}

function inspect(request: Record<string, unknown>, scope: Scope): void {
  if (scope.ticket?.carried) {
    const target = String(request.path);
    const bound = outgoing(String(request.method), String(request.origin), target, new Map());
    request.path = withCarriedQuery(scope, bound, target);
  }
  const { method, origin, path, headers } = request;
  const named = Array.isArray(headers) ? headerMap(headers) : headerLines(String(headers).split("\r\n"));
  const abort = (error: Error): void => {
    one.aborted = error;
    one.cut?.(error);
  };
  const passage = new Passage(scope.guard, outgoing(String(method), String(origin), String(path), named), abort);
  const one: Followed = { passage };
  const rehearsal = rehearsalOf(scope);
  if (rehearsal) throw stopUndici(request, passage.request, rehearsal);
  // Only this is thrown, so that no connection is made. A pool never again uses a client whose dispatch threw.
  const elsewhere = refusedDestination(scope, passage.request);
  if (elsewhere) throw elsewhere;
  const clearance = clear(scope, passage);
  one.clearance = clearance && Promise.resolve(clearance).catch(asError);
  followed.set(request, one);
  unsent.set(one, `${String(method)} ${String(path)}`);
  watchBody(request, passage.capture, one.clearance);
}

function finish(one: Followed, error?: Error): void {
  unsent.delete(one);
  one.stopMeter?.();
  one.cut = undefined;
  one.passage.ended(error);
}
