import { AsyncLocalStorage } from "node:async_hooks";
import { subscribe } from "node:diagnostics_channel";
import { IncomingMessage } from "node:http";
import { Socket } from "node:net";
import { CallError } from "../../contract/call-error.js";
import { property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import { retryAfterSeen } from "../failures/retry-after.js";
import type { RunningCall } from "../running-call.js";

// Most SDKs buffer a whole response before they return, and offer no way to bound it. Node reports the traffic of
// `fetch` and `http` on diagnostics channels, which lets one rule cover them all with nothing patched.

/** The HTTP traffic of one request to an SDK. */
interface Watch {
  call: RunningCall;
  fail(error: CallError): void;
  /** What broke off the latest response. Some SDKs swallow it and return an empty body. */
  broken?: Error;
  retryAfter?: string;
}

const BROKEN_OFF = /^(ECONNRESET|ETIMEDOUT|UND_ERR_(SOCKET|BODY_TIMEOUT|RES_CONTENT_LENGTH_MISMATCH))$/;

const watching = new AsyncLocalStorage<Watch>();
const byRequest = new WeakMap<object, { watch: Watch; answered?: true; done?: () => void }>();
const unfinished = new WeakMap<AbortSignal, Set<Socket>>();

/** Runs `work`, and fails it if a response is too large or is broken off. */
export function watched<T>(call: RunningCall, work: () => Promise<T>): Promise<T> {
  if (call.operation.sync) return work();
  return new Promise((resolve, reject) => {
    const watch: Watch = { call, fail: reject };
    const settled = watching.run(watch, work).then(
      (answer) => (watch.broken ? reject(watch.broken) : resolve(answer)),
      (error: unknown) => {
        if (watch.retryAfter && isRecord(error)) retryAfterSeen.set(error, watch.retryAfter);
        throw watch.broken ?? error;
      },
    );
    settled.catch(reject);
  });
}

/** Ends a call's downloads. Closing the stream that an SDK hands over does not always reach its socket. */
export function endTransfers({ signal }: RunningCall): void {
  for (const socket of unfinished.get(signal) ?? []) socket.destroy();
}

/** Counts what arrives on a socket until the returned function is called. */
function meter(watch: Watch, socket: Socket): () => void {
  const { signal, sdk } = watch.call;
  const most = socket.bytesRead + sdk.settings.maxBodyMb * 2 ** 20;
  const check = (): void => {
    if (socket.bytesRead <= most) return;
    watch.fail(tooLarge(watch.call));
    socket.destroy();
  };
  const sockets = unfinished.get(signal) ?? new Set();
  unfinished.set(signal, sockets.add(socket));
  socket.on("data", check);
  return () => {
    sockets.delete(socket);
    socket.off("data", check);
  };
}

function tooLarge({ sdk, verdict }: RunningCall): CallError {
  const message = `The response to ${verdict.id} is over ${sdk.settings.maxBodyMb} MB, so it was abandoned.`;
  if (verdict.effect !== "read") {
    const hint = "The write has probably happened. Check with a read before sending it again.";
    return new CallError({ code: "outcome_unknown", origin: "server", message, hint });
  }
  const hint = "Ask for less: a filter, a smaller page or a byte range. The operator can raise max_body_mb.";
  return new CallError({ code: "sdk_error", origin: "server", message, hint });
}

function onStart(message: unknown): void {
  const watch = watching.getStore();
  if (!watch || !isRecord(message) || !isRecord(message.request)) return;
  watch.broken = watch.retryAfter = undefined;
  byRequest.set(message.request, { watch });
}

function onEvent(
  channel: string,
  handle: (request: NonNullable<ReturnType<typeof byRequest.get>>, message: Record<string, unknown>) => void,
): void {
  subscribe(channel, (message) => {
    if (!isRecord(message) || !isRecord(message.request)) return;
    const request = byRequest.get(message.request);
    if (request) handle(request, message);
  });
}

subscribe("undici:request:create", onStart);
onEvent("undici:client:sendHeaders", (request, { socket }) => {
  // Under HTTP/2 nothing else reads the socket as a stream, and other requests share it.
  if (socket instanceof Socket && socket.listenerCount("readable") > 0) request.done = meter(request.watch, socket);
});
onEvent("undici:request:headers", (request, { response }) => {
  request.answered = true;
  const headers = property(response, "headers");
  if (Number(property(response, "statusCode")) < 400 || !Array.isArray(headers)) return;
  const at = headers.findIndex((name, position) => position % 2 === 0 && /^retry-after$/i.test(String(name)));
  if (at >= 0) request.watch.retryAfter = String(headers[at + 1]);
});
onEvent("undici:request:trailers", ({ done }) => done?.());
onEvent("undici:request:error", ({ watch, answered, done }, { error }) => {
  done?.();
  if (answered && error instanceof Error && BROKEN_OFF.test(String(property(error, "code")))) watch.broken = error;
});

subscribe("http.client.request.start", onStart);
onEvent("http.client.response.finish", ({ watch }, { response }) => {
  if (!(response instanceof IncomingMessage) || !(response.socket instanceof Socket)) return;
  watch.retryAfter = response.headers["retry-after"];
  const done = meter(watch, response.socket);
  response.once("end", done).once("close", done);
});
