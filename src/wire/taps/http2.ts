// `node:http2`, and gRPC on it. A session makes each stream by `request`, which is wrapped on its prototype.
import { connect } from "node:http2";
import { Duplex } from "node:stream";
import { type Callable, isCallable, property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import { type Clearance, clear } from "../checkpoint.js";
import { Passage } from "../passage.js";
import { headerMap, outgoing } from "../request.js";
import { type Scope, currentScope } from "../scope.js";
import { asError, intercept } from "./intercept.js";
import { takeUnsent } from "./undici.js";

/** gRPC answers 200 to everything. These are the codes after which a client tries again, as HTTP would put them. */
const GRPC_STATUSES: Record<string, number> = { 4: 504, 8: 429, 10: 409, 13: 500, 14: 503, 16: 401 };

let sessions: object | undefined;

export function tapHttp2(): () => void {
  const prototype = (sessions ??= sessionPrototype());
  const original = property(prototype, "request");
  if (!isCallable(original)) throw new Error("This version of Node has no HTTP/2 session where the guard expects one.");
  function request(this: object, ...parameters: unknown[]): unknown {
    const open = (): unknown => (isCallable(original) ? original.apply(this, parameters) : undefined);
    if (symbolNamed(this, "client")) return forUndici(this, open, headersOf(parameters[0]));
    const scope = currentScope();
    return scope ? inspect(this, open, headersOf(parameters[0]), scope) : open();
  }
  Reflect.set(prototype, "request", request);
  return () => void (property(prototype, "request") === request && Reflect.set(prototype, "request", original));
}

function headersOf(given: unknown): Map<string, string> {
  if (Array.isArray(given)) return headerMap(given);
  return headerMap(
    isRecord(given)
      ? Object.entries(given)
          .filter(([, value]) => value !== undefined)
          .flat()
      : [],
  );
}

/** Node does not export the class, so a session is made over a stream that leads nowhere. */
function sessionPrototype(): object {
  const nowhere = new Duplex({ read: () => undefined, write: (_chunk, _encoding, done) => done() });
  Object.assign(nowhere, { connecting: true });
  const session = connect("http://localhost", { createConnection: () => nowhere });
  session.on("error", () => undefined).destroy();
  return Reflect.getPrototypeOf(session) ?? {};
}

function inspect(session: object, open: () => unknown, headers: Map<string, string>, scope: Scope): unknown {
  const [method = "GET", target = "/"] = [headers.get(":method"), headers.get(":path") ?? headers.get(":authority")];
  const own = (name: string): string => String(property(session, symbolNamed(session, name) ?? name));
  const request = outgoing(method, `${own("protocol")}//${own("authority")}`, target, headers);
  const { stream, send } = pending(session, open);
  const passage = new Passage(scope.guard, request, (error) => stream.destroy(error));
  const clearance = clear(scope, passage);

  const { capture } = passage;
  if (stream.writableEnded) capture?.end();
  for (const name of capture ? ["write", "end"] : []) {
    intercept(stream, name, (parameters, original) => {
      capture?.add(parameters[0], parameters[1]);
      if (name === "end") capture?.end();
      // gRPC ends a stream only once its message has been flushed.
      else if (headers.get("content-type")?.startsWith("application/grpc")) capture?.end();
      return original(...parameters);
    });
  }
  intercept(stream, "emit", (parameters, original) => {
    const [event, value] = parameters;
    if ((event === "response" || event === "trailers") && isRecord(value)) {
      const status = GRPC_STATUSES[String(value["grpc-status"])] ?? value[":status"] ?? passage.reply?.status;
      const flat = [...(passage.reply?.headers ?? []), ...Object.entries(value)].flat(1);
      passage.answered({ status: Number(status), headers: headerMap(flat) });
    } else if (event === "error") passage.ended(asError(value));
    else if (event === "close") passage.ended(passage.reply ? undefined : new Error("The stream was closed."));
    return original(...parameters);
  });
  return released(stream, send, passage, clearance);
}

/** Undici's own tap has judged the request, or has passed it over as the host program's. */
function forUndici(session: object, open: () => unknown, headers: Map<string, string>): unknown {
  const one = takeUnsent(headers.get(":method") ?? "", headers.get(":path") ?? "");
  if (!one) return open();
  const { stream, send } = pending(session, open);
  one.cut = (error) => stream.destroy(error);
  return released(stream, send, one.passage, one.aborted ?? one.clearance);
}

function released(stream: Duplex, send: () => void, passage: Passage, clearance: Clearance): Duplex {
  let bytes = 0;
  intercept(stream, "push", (parameters, original) => {
    const [chunk] = parameters;
    if (chunk instanceof Uint8Array) passage.received((bytes += chunk.length));
    return original(...parameters);
  });
  const settle = (refusal: Error | undefined): void => (refusal ? void stream.destroy(refusal) : send());
  if (clearance instanceof Promise) clearance.then(settle, (error: unknown) => settle(asError(error)));
  else if (clearance) process.nextTick(settle, clearance);
  else send();
  return stream;
}

/** A real stream of which nothing is sent until `send`. A session that is still connecting makes such streams. */
function pending(session: object, open: () => unknown): { stream: Duplex; send: () => void } {
  const key = symbolNamed(session, "kPendingRequestCalls");
  if (!key) throw new Error("This version of Node gives the guard no way to hold an HTTP/2 request.");
  const [waiting, calls]: [unknown, Callable[]] = [property(session, key), []];
  Reflect.set(session, key, calls);
  Object.defineProperty(session, "connecting", { value: true, configurable: true });
  try {
    const stream = open();
    if (!(stream instanceof Duplex)) throw new Error("The HTTP/2 session gave no stream.");
    const start = (): void => calls.forEach((call) => stream.destroyed || call());
    const once = property(session, "once");
    const send = (): void =>
      property(session, "connecting") && isCallable(once) ? void once.call(session, "connect", start) : start();
    return { stream, send };
  } finally {
    Reflect.deleteProperty(session, "connecting");
    Reflect.set(session, key, waiting);
  }
}

function symbolNamed(owner: object, description: string): symbol | undefined {
  return Object.getOwnPropertySymbols(owner).find((symbol) => symbol.description === description);
}
