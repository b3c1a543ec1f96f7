// A catalog's records, in order: head, entries, skipped, each operation, each shared type, each search bucket, attached.
import { readdirSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Catalog } from "./catalog.js";
import { fingerprint } from "./checksum.js";
import type { Entry, Operation } from "./operation.js";
import { RecordFile, writeRecords } from "./record-file.js";
import type { PackageFacts, PackageLocation, Reflected, Skipped } from "./reflected.js";
import type { Schema } from "./schema.js";
import { type Bucket, bucketOf, buildSearchIndex } from "./search/term-index.js";

interface Head {
  facts: PackageFacts;
  operations: number;
  types: number;
  buckets: number;
}

const [HEAD, ENTRIES, SKIPPED, FIRST_OPERATION] = [0, 1, 2, 3];
const KEEP_OUTDATED_MS = 7 * 24 * 3600_000;

export function writeCatalog(file: string, reflected: Reflected): void {
  writeRecords(file, recordsOf(reflected));
}

/** Removes the catalogs whose names differ only in the last part. Recent ones stay, because another server may still be using one. */
export function removeOutdated(file: string): void {
  const family = basename(file).replace(/[^-]*$/, "");
  try {
    for (const name of readdirSync(dirname(file)).filter((other) => other.startsWith(family))) {
      const path = join(dirname(file), name);
      if (Date.now() - statSync(path).mtimeMs > KEEP_OUTDATED_MS) rmSync(path, { recursive: true });
    }
  } catch {
    // Another process is tidying too.
  }
}

/** For operations that are made anew at each start. */
export function catalogInMemory(reflected: Reflected, location: PackageLocation): Catalog {
  const records = recordsOf(reflected);
  const source = { read: <T>(number: number): T => records[number] as T, close: (): void => undefined };
  return catalogOver(source, fingerprint(JSON.stringify(reflected)), location);
}

function recordsOf(reflected: Reflected): unknown[] {
  const { operations, sharedTypes, skipped, attached = null, ...facts } = reflected;
  const buckets = buildSearchIndex(operations, sharedTypes);
  const head: Head = { facts, operations: operations.length, types: sharedTypes.length, buckets: buckets.length };
  return [head, operations.map(entryOf), skipped, ...operations, ...sharedTypes, ...buckets, attached];
}

function entryOf(operation: Operation): Entry {
  const { path, aliases, effect, evidence, inferred, routedBy, sensitive, paginated, deprecated, summary } = operation;
  const sql = operation.database && { database: operation.database, deniedWith: operation.deniedWith };
  return { path, aliases, effect, evidence, inferred, routedBy, sensitive, paginated, deprecated, summary, ...sql };
}

/** Reads the head only. Throws `CatalogDamaged`, or the file system's error if there is no such file. */
export function readCatalog(file: string, key: string, location: PackageLocation): Catalog {
  return catalogOver(new RecordFile(file), key, location);
}

function catalogOver(records: Pick<RecordFile, "read" | "close">, key: string, location: PackageLocation): Catalog {
  let head: Head;
  try {
    head = records.read<Head>(HEAD);
  } catch (error) {
    records.close();
    throw error;
  }
  const firstType = FIRST_OPERATION + head.operations;
  const firstBucket = firstType + head.types;
  const bucket = section(head.buckets, (number) => new Map(records.read<Bucket>(firstBucket + number)));
  let entries: Entry[] | undefined;
  return {
    key,
    location,
    facts: head.facts,
    count: head.operations,
    entries: () => (entries ??= records.read<Entry[]>(ENTRIES)),
    operation: section(head.operations, (number) => records.read<Operation>(FIRST_OPERATION + number)),
    sharedType: section(head.types, (number) => records.read<Schema>(firstType + number)),
    skipped: () => records.read<Skipped[]>(SKIPPED),
    attached: () => records.read(firstBucket + head.buckets),
    termsNear: (term) => bucket(bucketOf(term, head.buckets)),
    close: () => records.close(),
  };
}

/** A run of `count` records, each read once. */
function section<T>(count: number, read: (number: number) => T): (number: number) => T {
  const kept = new Map<number, T>();
  return (number) => {
    let value = kept.get(number);
    if (value === undefined) {
      if (!(number >= 0 && number < count)) throw new RangeError(`The catalog has no item ${number} of ${count}.`);
      kept.set(number, (value = read(number)));
    }
    return value;
  };
}
