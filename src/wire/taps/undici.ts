// `fetch`, and any copy of undici. Each tells the same diagnostics channels of every request, redirects included.
import { channel, subscribe, unsubscribe } from "node:diagnostics_channel";
import { Socket } from "node:net";
import { isCallable, property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import type { BodyCapture } from "../body-capture.js";
import { type Clearance, clear } from "../checkpoint.js";
import { Passage } from "../passage.js";
import { headerLines, headerMap, outgoing } from "../request.js";
import { type Scope, currentScope } from "../scope.js";
import { asError, meter } from "./intercept.js";

export interface Followed {
  passage: Passage;
  clearance?: Clearance;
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
    if (!(socket instanceof Socket) || socket.listenerCount("readable") === 0) return;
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
  const { method, origin, path, headers } = request;
  const named = Array.isArray(headers) ? headerMap(headers) : headerLines(String(headers).split("\r\n"));
  const abort = (error: Error): void => {
    one.aborted = error;
    one.cut?.(error);
  };
  const passage = new Passage(scope.guard, outgoing(String(method), String(origin), String(path), named), abort);
  const one: Followed = { passage };
  const clearance = clear(scope, passage);
  if (clearance instanceof Error) throw clearance;
  one.clearance = clearance?.catch(asError);
  followed.set(request, one);
  unsent.set(one, `${String(method)} ${String(path)}`);
  watchBody(request, passage.capture, one.clearance);
}

/** Undici writes the head with the first chunk of an iterable body, so a body that waits holds back every byte. */
function watchBody(
  request: Record<string, unknown>,
  capture: BodyCapture | undefined,
  clearance: Promise<Error | undefined> | undefined,
): void {
  const { body } = request;
  const isWhole = body === null || body === undefined || body instanceof Uint8Array;
  if (isWhole) {
    capture?.add(body);
    capture?.end();
  }
  // Undici treats a stream or a blob in its own way, which is worth changing only to hold the request.
  const isOwnKind = isCallable(property(body, "pipe")) || isCallable(property(body, "stream"));
  if (!clearance && (isWhole || isOwnKind || !capture)) return;
  const size = body instanceof Uint8Array ? body.length : property(body, "size");
  if (typeof size === "number") request.contentLength ??= size;
  request.body = relayed(chunksOf(body), isWhole ? undefined : capture, clearance);
}

async function* chunksOf(body: unknown): AsyncGenerator<unknown> {
  const stream = property(body, "stream");
  const source = isCallable(stream) ? stream.call(body) : body;
  if (source instanceof Uint8Array) yield source;
  else if (isIterable(source)) yield* source;
}

async function* relayed(
  chunks: AsyncGenerator<unknown>,
  capture: BodyCapture | undefined,
  clearance: Promise<Error | undefined> | undefined,
): AsyncGenerator<unknown> {
  const next = async (): Promise<IteratorResult<unknown>> => {
    const step = await chunks.next();
    if (step.done) capture?.end();
    else capture?.add(step.value);
    return step;
  };
  try {
    const kept: unknown[] = [];
    let reading = next();
    if (clearance) {
      const cleared = clearance.then(() => undefined);
      for (let step; (step = await Promise.race([cleared, reading])) && !step.done; reading = next())
        kept.push(step.value);
      reading.catch(() => undefined);
      const refusal = await clearance;
      if (refusal) throw refusal;
    }
    yield* kept;
    for (let step = await reading; !step.done; step = await next()) yield step.value;
  } finally {
    chunks.return(undefined).catch(() => undefined);
  }
}

function isIterable(value: unknown): value is AsyncIterable<unknown> | Iterable<unknown> {
  return isCallable(property(value, Symbol.asyncIterator) ?? property(value, Symbol.iterator));
}

function finish(one: Followed, error?: Error): void {
  unsent.delete(one);
  one.stopMeter?.();
  one.cut = undefined;
  one.passage.ended(error);
}
