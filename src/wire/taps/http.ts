// `node:http` and `node:https`. Every request is a ClientRequest, whose constructor sets `agent`. A setter there finds
// each one, even from an SDK that kept its own reference to `request` before the tap was in place.
import { ClientRequest, IncomingMessage } from "node:http";
import { isCallable, property } from "../../values/members.js";
import { withCarriedQuery } from "../carried-query.js";
import { clear, refusedDestination } from "../checkpoint.js";
import { Passage } from "../passage.js";
import { hasOwnWay, sendThrough } from "../proxy/agents.js";
import { rehearsalOf } from "../rehearsal.js";
import { type Outgoing, headerLines, headerMap, outgoing } from "../request.js";
import { type Scope, currentScope } from "../scope.js";
import { asError, intercept, meter } from "./intercept.js";
import { moveHttp, replacementOf } from "./moved.js";
import { stopHttp } from "./rehearsed.js";

export function tapHttp(): () => void {
  Object.defineProperty(ClientRequest.prototype, "agent", {
    configurable: true,
    set(this: ClientRequest, agent: unknown) {
      const scope = currentScope();
      const value = scope ? watch(this, agent, scope) : agent;
      Object.defineProperty(this, "agent", { value, configurable: true, enumerable: true, writable: true });
    },
  });
  return () => void Reflect.deleteProperty(ClientRequest.prototype, "agent");
}

/** Returns what stands in for the agent until the request asks it for a socket. */
function watch(request: ClientRequest, agent: unknown, scope: Scope): unknown {
  let address: string | undefined;
  let refusedEarly = false;
  const head = (headers: Map<string, string>): Outgoing =>
    outgoing(
      request.method,
      address ?? `${request.protocol}//${headers.get("host") ?? request.host}`,
      request.path,
      headers,
    );
  gate(request, scope, head, () => refusedEarly);
  if (scope.ticket?.carried)
    intercept(request, "_implicitHeader", (_, original) => {
      request.path = withCarriedQuery(
        scope,
        head(headerMap(Object.entries(request.getHeaders()).flat())),
        request.path,
      );
      return original();
    });

  if (typeof agent !== "object" || agent === null || !isCallable(property(agent, "addRequest"))) return agent;
  const connect = (_request: unknown, given: unknown, ...rest: unknown[]): void => {
    const base = replacementOf(scope, addressOf(request, given));
    const { agent: carrier, options } =
      base && !hasOwnWay(request, agent, given) ? moveHttp(request, base, agent, given) : { agent, options: given };
    Reflect.set(request, "agent", carrier);
    address = addressOf(request, options);
    const addRequest = property(carrier, "addRequest");
    const bound = head(headerMap(Object.entries(request.getHeaders()).flat()));
    const rehearsal = rehearsalOf(scope);
    refusedEarly = rehearsal !== undefined;
    if (rehearsal) return stopHttp(request, bound, rehearsal);
    const refusal = refusedDestination(scope, bound);
    refusedEarly = refusal !== undefined;
    const proxy = scope.guard.proxies?.for(bound.origin);
    if (refusal) Reflect.apply(request.onSocket.bind(request), request, [undefined, refusal]);
    else if (proxy && !hasOwnWay(request, carrier, options)) sendThrough(proxy, bound.origin, request, options);
    else if (isCallable(addRequest)) addRequest.call(carrier, request, options, ...rest);
  };
  // Some agents work out their protocol from the stack, and others keep it in a private field.
  const forwarded = {
    get: (_: object, key: PropertyKey): unknown => (key === "addRequest" ? connect : property(agent, key)),
  };
  return new Proxy({}, forwarded);
}

function addressOf({ protocol, host }: ClientRequest, options: unknown): string {
  return `${protocol}//${host.includes(":") ? `[${host}]` : host}:${String(property(options, "port"))}`;
}

/**
 * All that a request sends passes `_send`, and is kept there until the request is cleared. `_writeRaw` would be too late:
 * before a body of bytes, the head is queued for the socket without it.
 */
function gate(
  request: ClientRequest,
  scope: Scope,
  head: (headers: Map<string, string>) => Outgoing,
  isRefused: () => boolean,
): void {
  let passage: Passage | undefined;
  let state: "new" | "held" | "open" | "shut" = "new";
  const kept: (() => unknown)[] = [];
  const early: [unknown, unknown][] = [];
  let hasEnded = false;

  const settle = (refusal: Error | undefined): void => {
    state = refusal || request.destroyed ? "shut" : "open";
    for (const write of kept.splice(0)) if (state === "open") write();
    if (refusal) request.destroy(refusal);
  };
  const begin = (): void => {
    const lines = String(property(request, "_header")).split("\r\n").slice(1);
    passage = new Passage(scope.guard, head(headerLines(lines)), (error) => request.destroy(error));
    const clearance = clear(scope, passage);
    for (const [chunk, encoding] of early.splice(0)) passage.capture?.add(chunk, encoding);
    if (hasEnded) passage.capture?.end();
    state = "held";
    if (clearance instanceof Promise) clearance.then(settle, (error: unknown) => settle(asError(error)));
    else settle(clearance);
  };

  intercept(request, "_send", (parameters, original) => {
    if (state === "new" && !isRefused()) begin();
    if (state === "open") return original(...parameters);
    if (state === "held") kept.push(() => original(...parameters));
    // A writer that waits for each chunk to be flushed would never give the rest.
    const flushed = parameters.findIndex(isCallable);
    const callback = parameters[flushed];
    if (state === "held" && !hasEnded && isCallable(callback)) {
      parameters[flushed] = null;
      process.nextTick(callback);
    }
    return true;
  });
  for (const name of ["write", "end"]) {
    intercept(request, name, (parameters, original) => {
      const [chunk, encoding] = parameters;
      if (passage) passage.capture?.add(chunk, encoding);
      else early.push([chunk, encoding]);
      hasEnded ||= name === "end";
      if (hasEnded) passage?.capture?.end();
      return original(...parameters);
    });
  }
  // A listener of our own would change what Node does with a response or an error that nobody else listens for.
  intercept(request, "emit", (parameters, original) => {
    const [event, value] = parameters;
    if (event === "response" && value instanceof IncomingMessage && passage) follow(value, passage);
    else if (event === "error") passage?.ended(asError(value));
    else if (event === "close" && !passage?.reply) passage?.ended();
    return original(...parameters);
  });
}

function follow(response: IncomingMessage, passage: Passage): void {
  passage.answered({ status: response.statusCode ?? 0, headers: headerMap(response.rawHeaders) });
  const stop = meter(response.socket, passage);
  const done = (): void => {
    stop();
    passage.ended(response.complete ? undefined : (response.errored ?? new Error("The response was abandoned.")));
  };
  response.once("end", done).once("close", done);
}
