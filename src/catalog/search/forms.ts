import { distance } from "fastest-levenshtein";
import { stemmer } from "stemmer";
import type { Catalog } from "../catalog.js";
import { PREFIX_LETTERS } from "./term-index.js";
import { singular } from "./terms.js";

/** Indexed terms, each with how well it stands for a word of the query. */
export type Forms = Map<string, number>;

const STEM_FIT = 0.75;
const PREFIX_FIT = 0.4;
const TYPO_FIT = 0.85;
const SHORTEST_TYPO = 5;
/** A checkout is not a check. */
const NOT_A_PART = /^(out|off|down|back|over|ing|able|less)$/;

export function isIndexed(term: string, catalogs: Catalog[]): boolean {
  return catalogs.some((catalog) => catalog.termsNear(term).has(term));
}

/** The word, its inflections, and the terms that it begins or that begin it. */
export function formsOf(word: string, catalogs: Catalog[]): Forms {
  const forms: Forms = new Map();
  const stem = stemmer(word);
  const root = stem.slice(0, Math.max(PREFIX_LETTERS, stem.length - 1));
  for (const catalog of catalogs) {
    for (const term of catalog.termsNear(word).keys()) {
      if (term === word) forms.set(term, 1);
      else if (term.startsWith(root) && stemmer(term) === stem) forms.set(term, STEM_FIT);
      else if (abbreviates(word, term) || abbreviates(term, word)) forms.set(term, PREFIX_FIT);
    }
  }
  return forms;
}

/** The terms one slip of the keyboard away. */
export function correctionsOf(word: string, catalogs: Catalog[]): Forms {
  const forms: Forms = new Map();
  if (word.length < SHORTEST_TYPO) return forms;
  const swaps = Array.from(
    { length: word.length - 1 },
    (_, at) => word.slice(0, at) + word.charAt(at + 1) + word.charAt(at) + word.slice(at + 2),
  );
  // A slip in the first letters puts the word in another bucket.
  const starts = [
    word,
    ...swaps.slice(0, PREFIX_LETTERS),
    ...[1, 2].map((at) => word.slice(0, at) + word.slice(at + 1)),
  ];
  for (const catalog of catalogs) {
    for (const start of starts) {
      for (const term of catalog.termsNear(start).keys()) {
        if (Math.abs(term.length - word.length) > 1 || term[0] !== start[0]) continue;
        if (swaps.includes(term) || distance(term, word) === 1) forms.set(term, TYPO_FIT);
      }
    }
  }
  return forms;
}

/** `configmap` as config and map, where one SDK knows both. */
export function partsOf(word: string, catalogs: Catalog[]): string[] | undefined {
  for (let cut = word.length - PREFIX_LETTERS; cut >= PREFIX_LETTERS; cut--) {
    const parts = [singular(word.slice(0, cut)), word.slice(cut)];
    if (NOT_A_PART.test(word.slice(cut))) continue;
    if (catalogs.some((catalog) => parts.every((part) => catalog.termsNear(part).has(part)))) return parts;
  }
  return undefined;
}

function abbreviates(short: string, long: string): boolean {
  return short.length > PREFIX_LETTERS && long.startsWith(short);
}
