import type { Catalog } from "./catalog.js";
import { FULL_STRENGTH, PREFIX_LETTERS, type Postings, terms } from "./search-index.js";

export interface SearchSource {
  /** The SDK's name. A query that mentions it favours its operations. */
  name: string;
  catalog: Catalog;
  /** The operator's own descriptions, by position. They are searched beside the SDK's. */
  descriptions?: Map<number, string>;
}

export interface Match {
  /** An index into the sources. */
  source: number;
  position: number;
  score: number;
}

const MAX_QUERY_TERMS = 32;
/** What `repo` is worth against `repository`, and the other way round. */
const PREFIX_SHARE = 0.5;
const DESCRIPTION_STRENGTH = 0.6;
const NAMED_SDK_FACTOR = 1.5;
/** Scores are compared in millionths. */
const SCORE_STEPS = 1e6;

/** A source's operations are numbered from `first`, so that one array holds a value for all of them. */
interface Numbered extends SearchSource {
  first: number;
  ownTerms: [position: number, terms: string[]][];
}

/**
 * Every operation that shares a word with the query, best first. Reads only the index buckets of those words.
 * The loops are plain and over typed arrays, because a first search runs before any of this is optimised.
 */
export function rank(query: string, sources: SearchSource[]): Iterable<Match> {
  let total = 0;
  const numbered = sources.map((source): Numbered => {
    const first = total;
    total += source.catalog.count;
    return { ...source, first, ownTerms: [...(source.descriptions ?? [])].map(([at, text]) => [at, terms(text)]) };
  });

  const scores = new Float64Array(total);
  for (const term of [...new Set(terms(query))].slice(0, MAX_QUERY_TERMS)) {
    const found: Found = { strengths: new Float64Array(total), holders: [] };
    for (const source of numbered) find(term, source, found);
    const { strengths, holders } = found;
    const rarity = Math.log(1 + (total - holders.length + 0.5) / (holders.length + 0.5));
    for (let index = 0; index < holders.length; index++) {
      const at = holders[index] ?? 0;
      scores[at] = (scores[at] ?? 0) + rarity * (strengths[at] ?? 0);
    }
  }

  for (const { first, catalog } of numbered.filter(({ name }) => mentions(query, name))) {
    const own = scores.subarray(first, first + catalog.count);
    // The SDK's name alone, with no word that matches, still finds its operations.
    if (own.some(Boolean)) own.set(own.map((score) => score * NAMED_SDK_FACTOR));
    else own.fill(Number.EPSILON);
  }
  return bestFirst(scores, numbered);
}

/** How strongly each operation matches one term, from 0 to 1, and which do at all. */
interface Found {
  strengths: Float64Array;
  holders: number[];
}

function find(term: string, { catalog, first, ownTerms }: Numbered, { strengths, holders }: Found): void {
  const add = (postings: Postings, share: number): void => {
    for (let index = 0; index < postings.length; index += 2) {
      const at = first + (postings[index] ?? 0);
      const known = strengths[at] ?? 0;
      const strength = (share * (postings[index + 1] ?? 0)) / FULL_STRENGTH;
      if (known === 0) holders.push(at);
      if (strength > known) strengths[at] = strength;
    }
  };
  for (const [other, postings] of catalog.termsNear(term)) {
    if (other === term) add(postings, 1);
    else if (isPrefix(term, other) || isPrefix(other, term)) add(postings, PREFIX_SHARE);
  }
  for (const [position, own] of ownTerms) if (own.includes(term)) add([position, FULL_STRENGTH], DESCRIPTION_STRENGTH);
}

/** Score and number are packed into one value, which sorts natively. Ties keep the catalogs' order. */
function* bestFirst(scores: Float64Array, sources: Numbered[]): Generator<Match> {
  const total = scores.length;
  const packed = new Float64Array(total);
  let count = 0;
  for (let at = 0; at < total; at++) {
    const score = scores[at];
    if (score) packed[count++] = Math.round(score * SCORE_STEPS) * total + (total - 1 - at);
  }
  for (const value of packed.subarray(0, count).sort().reverse()) {
    const at = total - 1 - (value % total);
    const source = sources.findLastIndex(({ first }) => first <= at);
    yield { source, position: at - (sources[source]?.first ?? 0), score: scores[at] ?? 0 };
  }
}

function isPrefix(short: string, long: string): boolean {
  return short.length > PREFIX_LETTERS && long.startsWith(short);
}

/** Compared without camelCase splitting, which would take `GitHub` apart. */
function mentions(query: string, name: string): boolean {
  const spaced = (text: string): string => ` ${text.toLowerCase().replace(/[^a-z0-9]+/g, " ")} `;
  return spaced(query).includes(spaced(name));
}
