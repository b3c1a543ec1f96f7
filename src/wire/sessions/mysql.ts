// The protocol of MySQL and MariaDB. Each packet is three bytes of length, one of sequence, and a body.
import { type CancelMeans, type Protocol, type Recogniser, TRANSACTION } from "./protocol.js";

const HEAD = 4;
const GREETING = 10;
/** A query, a prepared statement's execution, and the two commands that reset a session. */
const ANSWERED_WITH_STATUS = [0x03, 0x17, 0x11, 0x1f];
const OK = 0;
const IN_TRANSACTION = 1;
/** The size of an integer, by a first byte that is not itself the integer. */
const INTEGER_SIZES: Record<number, number> = { 0xfc: 3, 0xfd: 4, 0xfe: 9 };

export const mysql: Recogniser = (first, from) => {
  if (from !== "server" || first.length < 32 || first[3] !== 0 || first[HEAD] !== GREETING) return undefined;
  const id = first.indexOf(0, HEAD) + 1;
  const isWhole = first.readUIntLE(0, 3) === first.length - HEAD && id > 0 && id + 4 <= first.length;
  return isWhole ? new Mysql(first.readUInt32LE(id)) : undefined;
};

class Mysql implements Protocol {
  private inTransaction = false;
  private awaitsStatus = false;

  constructor(private readonly id: number) {}

  sent(bytes: Buffer): void {
    if (bytes[3] === 0) this.awaitsStatus = ANSWERED_WITH_STATUS.includes(bytes[HEAD] ?? -1);
  }

  /** What begins or ends a transaction is answered by OK packets, and rows are not read. */
  received(bytes: Buffer): void {
    if (!this.awaitsStatus) return;
    const after = (integer: number): number => integer + (INTEGER_SIZES[bytes[integer] ?? 0] ?? 1);
    let at = 0;
    for (; bytes[at + HEAD] === OK; at += HEAD + bytes.readUIntLE(at, 3)) {
      // The status follows the count of rows and the last id.
      const status = bytes[after(after(at + HEAD + 1))];
      if (status !== undefined) this.inTransaction = (status & IN_TRANSACTION) !== 0;
    }
    this.awaitsStatus = at === bytes.length;
  }

  holds(): string | undefined {
    return this.inTransaction ? TRANSACTION : undefined;
  }

  cancel(means: CancelMeans): Promise<void> {
    return means.runAside(`KILL ${this.id}`);
  }
}
