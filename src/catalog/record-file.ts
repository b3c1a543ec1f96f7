// A file of numbered JSON records, each read and checked alone:
//   header  file size, record count, checksum of those two
//   slots   per record: offset, length, checksum
//   records
// All numbers are 32-bit little-endian.
import { closeSync, fstatSync, openSync, readSync, rmSync, statSync } from "node:fs";
import { writeAtomically } from "./atomic-write.js";
import { CatalogDamaged } from "./catalog.js";
import { checksum } from "./checksum.js";

const HEADER_BYTES = 12;
const SLOT_BYTES = 12;

export function writeRecords(file: string, values: unknown[]): void {
  const records = values.map((value) => Buffer.from(JSON.stringify(value)));
  const table = Buffer.alloc(HEADER_BYTES + records.length * SLOT_BYTES);
  let offset = table.length;
  for (const [number, record] of records.entries()) {
    const slot = HEADER_BYTES + number * SLOT_BYTES;
    table.writeUInt32LE(offset, slot);
    table.writeUInt32LE(record.length, slot + 4);
    table.writeUInt32LE(checksum(record), slot + 8);
    offset += record.length;
  }
  table.writeUInt32LE(offset, 0);
  table.writeUInt32LE(records.length, 4);
  table.writeUInt32LE(checksum(table.subarray(0, 8)), 8);
  writeAtomically(file, Buffer.concat([table, ...records]));
}

/** Holds the file open, so that replacing or deleting it does not disturb a running server. */
export class RecordFile {
  private descriptor: number | undefined;
  private readonly inode: number;
  private readonly size: number;

  constructor(private readonly file: string) {
    this.descriptor = openSync(file, "r");
    ({ ino: this.inode, size: this.size } = fstatSync(this.descriptor));
    try {
      const header = this.bytes(0, HEADER_BYTES);
      const intact = header.readUInt32LE(8) === checksum(header.subarray(0, 8));
      if (!intact || header.readUInt32LE(0) !== this.size) throw this.damaged("its header is wrong");
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** The checksum shows that these are the bytes written, so the writer's type holds. */
  read<T>(number: number): T {
    const slot = this.bytes(HEADER_BYTES + number * SLOT_BYTES, SLOT_BYTES);
    const record = this.bytes(slot.readUInt32LE(0), slot.readUInt32LE(4));
    if (checksum(record) !== slot.readUInt32LE(8)) throw this.damaged(`record ${number} has changed`);
    return JSON.parse(record.toString()) as T;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private bytes(offset: number, length: number): Buffer {
    if (this.descriptor === undefined) throw new Error(`The catalog ${this.file} is closed.`);
    if (offset + length > this.size) throw this.damaged("it is cut short");
    const buffer = Buffer.allocUnsafe(length);
    if (readSync(this.descriptor, buffer, 0, length, offset) < length) throw this.damaged("it is cut short");
    return buffer;
  }

  /** Deletes the file, unless it was already replaced, so that the next open rebuilds it. */
  private damaged(how: string): CatalogDamaged {
    try {
      if (statSync(this.file).ino === this.inode) rmSync(this.file);
    } catch {
      // Gone already, or in a read-only cache.
    }
    return new CatalogDamaged(`The cached catalog ${this.file} is damaged: ${how}.`);
  }
}
