// How each tap reads a rehearsal's request to its end, and then fails it, with no connection made.
import type { ClientRequest } from "node:http";
import { isCallable, property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import type { Rehearsal } from "../rehearsal.js";
import { type Outgoing, headerMap } from "../request.js";
import { intercept } from "./intercept.js";

/** Stands in for asking the agent for a socket. */
export function stopHttp(request: ClientRequest, head: Outgoing, rehearsal: Rehearsal): void {
  const { capture, read } = rehearsal.note(head);
  for (const name of ["write", "end"]) {
    intercept(request, name, (parameters, original) => {
      capture.add(parameters[0], parameters[1]);
      if (name === "end") capture.end();
      return original(...parameters);
    });
  }
  void read.then(() => {
    // Headers can be set until the first write.
    for (const [name, value] of headerMap(Object.entries(request.getHeaders()).flat())) head.headers.set(name, value);
    Reflect.apply(request.onSocket.bind(request), request, [undefined, rehearsal.refusal]);
  });
}

/** Returns the error to throw from undici's dispatch. */
export function stopUndici(request: Record<string, unknown>, head: Outgoing, rehearsal: Rehearsal): Error {
  const { capture, read } = rehearsal.note(head);
  const { body } = request;
  if (!isAsyncIterable(body)) {
    capture.add(body);
    capture.end();
    return rehearsal.refusal;
  }
  // `fetch` gives no more of its body once it has heard of the error.
  const key = Object.getOwnPropertySymbols(request).find(({ description }) => description === "handler");
  const handler = key && property(request, key);
  const onError = property(handler, "onError");
  if (isRecord(handler) && isCallable(onError))
    handler.onError = (error: unknown): void => void read.then(() => onError.call(handler, error));
  const copy = async (): Promise<void> => {
    for await (const chunk of body) capture.add(chunk);
    capture.end();
  };
  copy().catch(() => undefined);
  return rehearsal.refusal;
}

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return isCallable(property(value, Symbol.asyncIterator));
}
