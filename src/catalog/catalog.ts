import type { Entry, Operation } from "./operation.js";
import type { PackageFacts, PackageLocation, Skipped } from "./reflected.js";
import type { SharedTypes } from "./schema.js";
import type { Postings } from "./search/term-index.js";

/**
 * One package's operations. Opening it reads only `facts`; the rest is read from disk on first use and kept.
 * Any of the functions may throw `CatalogDamaged`, after which the caller opens the catalog again to rebuild it.
 */
export interface Catalog {
  /** Changes whenever the content could. Anything derived from the catalog can be cached under it. */
  key: string;
  location: PackageLocation;
  facts: PackageFacts;
  /** How many operations there are. Known without reading them. */
  count: number;
  /** In a stable order. An operation's position here is its number. */
  entries(): Entry[];
  operation(position: number): Operation;
  sharedType: SharedTypes;
  skipped(): Skipped[];
  /** What the source stored for its calls. It is read anew each time. */
  attached: () => unknown;
  /** The part of the search index that holds `term` and every term with the same first letters. */
  termsNear(term: string): Map<string, Postings>;
  /** Some entries have `added` descriptions. */
  enhanced?: true;
  close(): void;
}

export class CatalogDamaged extends Error {}
