import { setImmediate as nextTurn } from "node:timers/promises";
import type { RunningCall } from "../running-call.js";
import { untilAborted } from "../sending/deadline.js";
import { bytesOf, contentOf, imageType } from "./content.js";
import type { OpenStream } from "./streams.js";
import { toJson } from "./to-json.js";

/** What was read from a stream, and why the reading stopped if it was not the end. */
export interface Reading {
  content: Buffer | unknown[];
  stopped?: "limit" | { error: unknown };
}

/** The largest image that MCP clients commonly take: 5 MB as base64. */
export const LARGEST_IMAGE = 3_900_000;
const LARGEST_TEXT = 4_000_000;
const READ_ON_MS = 2000;
const CHUNKS_PER_TURN = 256;
const PROGRESS_EVERY_MS = 1000;

/** Reads to the end, or until there are more than `most` characters, and closes the stream. */
export async function readStream(call: RunningCall, stream: OpenStream, most: number): Promise<Reading> {
  const chunks: Buffer[] = [];
  const items: unknown[] = [];
  let [size, limit, reported] = [0, most, performance.now()];
  let patience: AbortSignal | undefined;
  const content = (): Reading["content"] => (items.length > 0 ? items : Buffer.concat(chunks));
  try {
    for (let count = 1; size <= limit; count++) {
      const { done, value } = await untilAborted(
        call.signal,
        patience ? untilAborted(patience, stream.next()) : stream.next(),
      );
      if (done) return { content: content() };
      const bytes = typeof value === "string" && stream.joinsText ? Buffer.from(value) : bytesOf(value);
      if (bytes && items.length === 0) {
        // The first bytes tell an image, which is of use only whole.
        if (size < 12 && imageType(Buffer.concat([...chunks, bytes.subarray(0, 12)]))) limit = LARGEST_IMAGE;
        // Text is read on for a moment past the limit, in the hope of its end.
        if (limit === most && size + bytes.length > limit && typeof contentOf(chunks[0] ?? bytes, false) === "string")
          [limit, patience] = [Math.max(LARGEST_TEXT, most + 1), AbortSignal.timeout(READ_ON_MS)];
        if (bytes.length > 0) chunks.push(Buffer.from(bytes.subarray(0, limit - size + 1)));
        size += bytes.length;
      } else {
        if (chunks.length > 0) items.push(toJson(Buffer.concat(chunks.splice(0))));
        items.push(toJson(value));
        size += JSON.stringify(items.at(-1)).length + 1;
      }
      // A stream that never waits would starve the timer that ends the call.
      if (count % CHUNKS_PER_TURN === 0) await nextTurn();
      if (performance.now() - reported < PROGRESS_EVERY_MS) continue;
      reported = performance.now();
      call.progress(items.length > 0 ? `Read ${items.length} items` : `Read ${size} bytes`);
    }
    return { content: content(), stopped: "limit" };
  } catch (error) {
    if (patience?.aborted) return { content: content(), stopped: "limit" };
    if (size === 0) throw error;
    return { content: content(), stopped: { error } };
  } finally {
    stream.close();
  }
}
