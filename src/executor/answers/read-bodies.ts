import type { Result } from "../../contract/result.js";
import { isCallable, property } from "../../values/members.js";
import type { RunningCall } from "../running-call.js";
import { Interrupted } from "../sending/deadline.js";
import { bytesOf, contentOf, cutText, imageType } from "./content.js";
import { LARGEST_IMAGE, type Reading, readStream } from "./read-stream.js";
import { isFetchResponse, openStream } from "./streams.js";

/** Read past the result's limit, so that a secret which straddles the limit is still whole when it is redacted. */
const MARGIN = 16_384;
/** JSON can be parsed only whole, and `select` can then pick from all of it. */
const LARGEST_JSON = 8_000_000;

export interface Bodies extends Pick<Result, "images" | "truncated" | "error"> {
  /** The content of each body. */
  standIns: WeakMap<object, unknown>;
}

/** Reads streams, blobs, responses and buffers into what JSON can hold. */
export async function readBodies(call: RunningCall, sources: object[]): Promise<Bodies> {
  const bodies: Bodies = { standIns: new WeakMap() };
  let finished = false;
  try {
    const readings = await Promise.all(sources.map(async (source) => ({ source, ...(await read(call, source)) })));
    for (const reading of readings) bodies.standIns.set(reading.source, shown(call, reading, bodies));
    finished = readings.every(({ stopped }) => !stopped);
    return bodies;
  } finally {
    if (!finished) call.ticket.endTransfers();
  }
}

async function read(call: RunningCall, source: object): Promise<Reading> {
  const body = isFetchResponse(source) ? await bodyOf(source) : source;
  const stream = openStream(body);
  if (!stream) return { content: bytesOf(body) ?? Buffer.alloc(0) };
  return readStream(call, stream, isJsonResponse(source) ? LARGEST_JSON : call.maxChars + MARGIN);
}

/** An SDK's imitation of a response may have no stream to offer. */
function bodyOf(response: Record<string, unknown>): unknown {
  const { arrayBuffer } = response;
  return "body" in response || !isCallable(arrayBuffer) ? response.body : arrayBuffer.call(response);
}

function shown(call: RunningCall, { source, content, stopped }: Reading & { source: object }, bodies: Bodies): unknown {
  const amount = `${content.length} ${Array.isArray(content) ? "items" : "bytes"}`;
  if (stopped === "limit") {
    bodies.truncated = { hint: "The stream was closed at the size limit. Ask for a range, a tail or a filter." };
  } else if (stopped?.error instanceof Interrupted) {
    bodies.truncated = { hint: `The stream was closed after ${amount}, as the call ${stopped.error.message}.` };
  } else if (stopped) {
    bodies.truncated = { hint: `The stream failed after ${amount}.` };
    bodies.error = call.explain(stopped.error);
  }
  if (Array.isArray(content)) return content;

  const mimeType = imageType(content);
  if (mimeType && (stopped === "limit" || content.length > LARGEST_IMAGE)) {
    bodies.truncated = { hint: `The image is left out: it is over ${LARGEST_IMAGE} bytes. Ask for a smaller one.` };
    return { mimeType };
  }
  if (mimeType && !stopped) {
    const count = (bodies.images ??= []).push({ mimeType, base64: content.toString("base64") });
    return { image: count - 1, mimeType, bytes: content.length };
  }
  // A buffer is converted with the rest of the answer, within the same bound.
  if (bytesOf(source)) return content;
  const form = contentOf(content, !stopped);
  if (typeof form !== "string") return form;
  if (stopped === "limit") return cutText(form, form.length - 1);
  return !stopped && isJsonResponse(source) ? parsed(form) : form;
}

function isJsonResponse(source: object): boolean {
  if (!isFetchResponse(source)) return false;
  const get = property(source.headers, "get");
  return isCallable(get) && /[/+]json\s*(;|$)/i.test(String(get.call(source.headers, "content-type")));
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
