// Undici writes a request's head with the first chunk of an iterable body, so a body that waits holds back every byte.
import { isCallable, property } from "../../values/members.js";
import type { BodyCapture } from "../body-capture.js";

type Held = Promise<Error | undefined> | undefined;

/** Copies the body of one of undici's requests into `capture`, and keeps the request back until `clearance`. */
export function watchBody(request: Record<string, unknown>, capture: BodyCapture | undefined, clearance: Held): void {
  const { body } = request;
  const isWhole = body === null || body === undefined || body instanceof Uint8Array;
  if (isWhole) {
    capture?.add(body);
    capture?.end();
  }
  // Undici treats a stream, a blob or a form in its own way, which is worth changing only to hold the request.
  const isOwnKind = ["pipe", "stream", "append"].some((method) => isCallable(property(body, method)));
  if (!clearance && (isWhole || isOwnKind || !capture)) return;

  const size = body instanceof Uint8Array ? body.length : property(body, "size");
  if (typeof size === "number") request.contentLength ??= size;
  const chunks = chunksOf(isCallable(property(body, "append")) ? encoded(body, request) : body);
  const off = property(body, "off");
  // Undici takes its listeners off a stream when the request ends.
  request.body = Object.assign(relayed(chunks, isWhole ? undefined : capture, clearance), {
    off: isCallable(off) ? off.bind(body) : undefined,
  });
}

/** A form of any copy of undici, as bytes. Its boundary goes into the request's headers. */
function encoded(form: unknown, { headers }: Record<string, unknown>): unknown {
  const copy = new FormData();
  const forEach = property(form, "forEach");
  if (isCallable(forEach)) forEach.call(form, (value: string | Blob, name: string) => copy.append(name, value));
  const response = new Response(copy);
  if (Array.isArray(headers)) headers.push("content-type", response.headers.get("content-type"));
  return response.body;
}

async function* chunksOf(body: unknown): AsyncGenerator<unknown> {
  const stream = property(body, "stream");
  const source = isCallable(stream) ? stream.call(body) : body;
  if (source instanceof Uint8Array) yield source;
  else if (isIterable(source)) yield* source;
}

function relayed(
  chunks: AsyncGenerator<unknown>,
  capture: BodyCapture | undefined,
  clearance: Held,
): AsyncGenerator<unknown> {
  const next = async (): Promise<IteratorResult<unknown>> => {
    const step = await chunks.next();
    if (step.done) capture?.end();
    else capture?.add(step.value);
    return step;
  };
  // Undici would not ask for the body until it had a connection, and the verdict should not wait for that.
  const ahead = clearance && readAhead(next, clearance);
  ahead?.catch(() => undefined);
  return (async function* () {
    try {
      const { kept = [], reading = next() } = (await ahead) ?? {};
      yield* kept;
      for (let step = await reading; !step.done; step = await next()) yield step.value;
    } finally {
      chunks.return(undefined).catch(() => undefined);
    }
  })();
}

/** Reads until the request is cleared, and rejects if it is refused. */
async function readAhead(
  next: () => Promise<IteratorResult<unknown>>,
  clearance: NonNullable<Held>,
): Promise<{ kept: unknown[]; reading: Promise<IteratorResult<unknown>> }> {
  const kept: unknown[] = [];
  const cleared = clearance.then(() => undefined);
  let reading = next();
  for (let step; (step = await Promise.race([cleared, reading])) && !step.done; reading = next()) kept.push(step.value);
  reading.catch(() => undefined);
  const refusal = await clearance;
  if (refusal) throw refusal;
  return { kept, reading };
}

function isIterable(value: unknown): value is AsyncIterable<unknown> | Iterable<unknown> {
  return isCallable(property(value, Symbol.asyncIterator) ?? property(value, Symbol.iterator));
}
