import { stemmer } from "stemmer";
import { checksum } from "./checksum.js";
import type { Operation } from "./operation.js";
import { words } from "./words.js";

/** Pairs laid flat: an operation's position, then how strongly the term describes it, up to `FULL_STRENGTH`. */
export type Postings = number[];
export type Bucket = [term: string, postings: Postings][];

export const FULL_STRENGTH = 1000;
/** Terms that begin alike share a bucket, so one read also finds `repository` for `repo`. */
export const PREFIX_LETTERS = 3;

const TERMS_PER_BUCKET = 8;
const DOCS_CHARS = 600;
const DEPRECATED_SHARE = 0.6;
/** BM25's k1 and b. */
const SATURATION = 2;
const LENGTH_PENALTY = 0.6;

const STOP_WORDS = new Set("a an and are as at be by for i in is it of on or that the this to with".split(" "));

const FIELDS: { weight: number; text: (operation: Operation) => string }[] = [
  { weight: 3, text: ({ path }) => path },
  { weight: 1, text: ({ aliases }) => [...new Set(aliases?.map((alias) => alias.split(".").at(-1)))].join(" ") },
  { weight: 1.2, text: ({ summary }) => withoutLinks(summary) },
  { weight: 0.6, text: ({ http }) => http?.route ?? "" },
  { weight: 0.3, text: ({ description }) => withoutLinks(description).slice(0, DOCS_CHARS) },
];

/** The stems by which a text is found. */
export function terms(text: string, stem: (word: string) => string = stemmer): string[] {
  return words(text)
    .filter((word) => !STOP_WORDS.has(word))
    .map((word) => stem(word));
}

export function bucketOf(term: string, buckets: number): number {
  return checksum(Buffer.from(term.slice(0, PREFIX_LETTERS))) % buckets;
}

/** All of BM25F but a term's rarity, which depends on the catalogs that are searched together. */
export function buildSearchIndex(operations: Operation[]): Bucket[] {
  const index = new Map<string, Postings>();
  for (const [position, frequencies] of weightedFrequencies(operations).entries()) {
    const ceiling = FULL_STRENGTH * (operations[position]?.deprecated ? DEPRECATED_SHARE : 1);
    for (const [term, frequency] of frequencies) {
      const postings = index.get(term) ?? [];
      postings.push(position, Math.ceil((ceiling * frequency) / (frequency + SATURATION)));
      index.set(term, postings);
    }
  }
  const buckets = Array.from({ length: 1 + Math.floor(index.size / TERMS_PER_BUCKET) }, (): Bucket => []);
  for (const pair of index) buckets[bucketOf(pair[0], buckets.length)]?.push(pair);
  return buckets;
}

function weightedFrequencies(operations: Operation[]): Map<string, number>[] {
  const stems = new Map<string, string>();
  const stem = (word: string): string => {
    const known = stems.get(word) ?? stemmer(word);
    stems.set(word, known);
    return known;
  };
  const all = operations.map(() => new Map<string, number>());
  for (const { weight, text } of FIELDS) {
    const fields = operations.map((operation) => terms(text(operation), stem));
    const usualLength = fields.reduce((sum, field) => sum + field.length, 0) / fields.filter((f) => f.length).length;
    for (const [position, frequencies] of all.entries()) {
      const field = fields[position] ?? [];
      const share = weight / (1 - LENGTH_PENALTY + (LENGTH_PENALTY * field.length) / usualLength);
      for (const term of field) frequencies.set(term, (frequencies.get(term) ?? 0) + share);
    }
  }
  return all;
}

function withoutLinks(text: string): string {
  return text.replace(/https?:\/\/[^\s)]+/g, " ");
}
