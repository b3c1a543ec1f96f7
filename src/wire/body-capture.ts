import { gunzipSync, inflateSync } from "node:zlib";
import type { Body } from "./request.js";

/** Twice what a call's arguments may hold. */
const MOST_JUDGED = 16 * 2 ** 20;
/** Enough to tell one request from another. */
const MOST_NOTED = 64 * 2 ** 10;
/** An SDK may wait for the service before it sends the rest. */
const STALL_MS = 500;

/** A copy of the start of a request's body, made as the SDK writes it. */
export class BodyCapture {
  private readonly chunks: Buffer[] = [];
  private size = 0;
  private most = MOST_NOTED;
  private ended = false;
  private waiting?: { resolve(): void; timer: NodeJS.Timeout };
  private read?: Body;

  constructor(private readonly encoding: string | undefined) {}

  add(chunk: unknown, encoding?: unknown): void {
    const as = typeof encoding === "string" && Buffer.isEncoding(encoding) ? encoding : "utf8";
    const bytes = typeof chunk === "string" ? Buffer.from(chunk, as) : chunk;
    if (!(bytes instanceof Uint8Array)) return;
    if (this.size < this.most) this.chunks.push(Buffer.from(bytes.subarray(0, this.most - this.size)));
    this.size += bytes.length;
    this.read = undefined;
    if (this.size > this.most) this.settle();
    else this.waiting?.timer.refresh();
  }

  end(): void {
    this.ended = true;
    this.read = undefined;
    this.settle();
  }

  /** Resolves when there is no more to be had. Ask before the first chunk. */
  complete(): Promise<void> {
    this.most = MOST_JUDGED;
    if (this.ended) return Promise.resolve();
    return new Promise((resolve) => (this.waiting = { resolve, timer: setTimeout(() => this.settle(), STALL_MS) }));
  }

  get body(): Body {
    if (this.read) return this.read;
    const bytes = Buffer.concat(this.chunks);
    const expand = this.encoding === "gzip" ? gunzipSync : this.encoding === "deflate" ? inflateSync : undefined;
    try {
      const text = (expand?.(bytes, { maxOutputLength: MOST_JUDGED }) ?? bytes).toString();
      const isLegible = expand !== undefined || (this.encoding ?? "identity") === "identity";
      return (this.read = { text, whole: this.ended && this.size <= this.most && isLegible });
    } catch {
      return (this.read = { text: "", whole: false });
    }
  }

  private settle(): void {
    clearTimeout(this.waiting?.timer);
    this.waiting?.resolve();
    this.waiting = undefined;
  }
}
