// PostgreSQL's protocol. Each message of the server is a letter, a length that counts itself, and a body.
import { type CancelMeans, type Protocol, type Recogniser, TRANSACTION } from "./protocol.js";

const VERSION_3 = 3;
const CANCEL_REQUEST = 80877102;
const TLS_REQUEST = 80877103;
const HEAD = 5;

export const postgres: Recogniser = (first, from) => {
  if (from !== "client" || first.length < 8 || first.readUInt32BE(0) !== first.length) return undefined;
  const asksForTls = first.readUInt32BE(4) === TLS_REQUEST;
  return asksForTls || first.readUInt16BE(4) === VERSION_3 ? new Postgres(asksForTls) : undefined;
};

class Postgres implements Protocol {
  /** The process and the secret that a request to cancel must name. */
  private key?: Buffer;
  private inTransaction = false;
  private pending: Buffer = Buffer.alloc(0);
  /** What is left of a message that is of no interest. */
  private skip: number;

  /** The answer to a request for TLS is one bare letter. */
  constructor(asksForTls: boolean) {
    this.skip = asksForTls ? 1 : 0;
  }

  sent(): void {}

  received(chunk: Buffer): void {
    const bytes = this.pending.length > 0 ? Buffer.concat([this.pending, chunk]) : chunk;
    let at = this.skip;
    while (at + HEAD <= bytes.length) {
      const [kind, end] = [String.fromCharCode(bytes.readUInt8(at)), at + 1 + bytes.readUInt32BE(at + 1)];
      if ((kind === "K" || kind === "Z") && end > bytes.length) break;
      if (kind === "K") this.key = Buffer.from(bytes.subarray(at + HEAD, end));
      if (kind === "Z") this.inTransaction = bytes.toString("latin1", at + HEAD, end) !== "I";
      at = end;
    }
    this.skip = Math.max(at - bytes.length, 0);
    this.pending = Buffer.from(bytes.subarray(at));
  }

  holds(): string | undefined {
    return this.inTransaction ? TRANSACTION : undefined;
  }

  async cancel(means: CancelMeans): Promise<void> {
    if (!this.key) return;
    const request = Buffer.concat([Buffer.alloc(8), this.key]);
    request.writeUInt32BE(request.length, 0);
    request.writeUInt32BE(CANCEL_REQUEST, 4);
    await means.sendAside(request);
  }
}
