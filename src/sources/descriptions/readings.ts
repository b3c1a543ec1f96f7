// What the cache remembers of the documents from which a catalog was made.
import type { BigIntStats } from "node:fs";
import type { Json } from "../../catalog/schema.js";
import type { SdkSettings } from "../../config/settings.js";
import type { OpenOptions } from "../source.js";
import type { DescriptionKind } from "./kind.js";

export interface Job {
  kind: DescriptionKind;
  sdk: SdkSettings;
  /** The key under which its `Built` is remembered. */
  memo: string;
  options: OpenOptions;
}

export interface Built {
  key: string;
  readings: Reading[];
}

/** One attempt to read a document. A failed one counts too: the catalog changes when a missing file appears. */
export interface Reading {
  /** A URL. Empty for the configured document or endpoint, if that is remote: its address may hold a key. */
  address: string;
  /** What was posted. */
  body?: Json;
  /** Absent if it could not be read. */
  digest?: string;
  /** A file's identity, size and times, or a URL's ETag. While it holds, the content need not be read. */
  stamp?: string;
}

export function stampOf(stats: BigIntStats | undefined): string {
  return stats ? [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join() : "missing";
}
