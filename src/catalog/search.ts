import type { Catalog } from "./catalog.js";
import { FULL_STRENGTH, PREFIX_LETTERS, terms } from "./search-index.js";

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

/** How strongly each operation of one source matches one term, from 0 to 1. */
type Strengths = Map<number, number>;

const MAX_QUERY_TERMS = 32;
/** What `repo` is worth against `repository`, and the other way round. */
const PREFIX_SHARE = 0.5;
const DESCRIPTION_STRENGTH = 0.6;
const NAMED_SDK_FACTOR = 1.5;

/** Every operation that shares a word with the query, best first. Reads only the index buckets of those words. */
export function rank(query: string, sources: SearchSource[]): Iterable<Match> {
  const wanted = [...new Set(terms(query))].slice(0, MAX_QUERY_TERMS);
  const total = sources.reduce((sum, { catalog }) => sum + catalog.count, 0);
  const tallies = sources.map(({ name, catalog, descriptions }) => ({
    catalog,
    named: mentions(query, name),
    described: [...(descriptions ?? [])].map(([position, text]) => ({ position, terms: terms(text) })),
    scores: new Float64Array(catalog.count),
  }));

  for (const term of wanted) {
    const found = tallies.map(({ catalog, described, scores }) => {
      const strengths = indexed(term, catalog);
      for (const own of described) if (own.terms.includes(term)) raise(strengths, own.position, DESCRIPTION_STRENGTH);
      return { strengths, scores };
    });
    const holders = found.reduce((sum, { strengths }) => sum + strengths.size, 0);
    const rarity = Math.log(1 + (total - holders + 0.5) / (holders + 0.5));
    for (const { strengths, scores } of found) {
      strengths.forEach((strength, position) => (scores[position] = (scores[position] ?? 0) + rarity * strength));
    }
  }

  const matches: Match[] = [];
  for (const [source, { named, scores }] of tallies.entries()) {
    // The SDK's name alone, with no word that matches, still finds its operations.
    const floor = named && !scores.some(Boolean) ? Number.EPSILON : 0;
    scores.forEach((score, position) => {
      if (score || floor) matches.push({ source, position, score: score * (named ? NAMED_SDK_FACTOR : 1) || floor });
    });
  }
  return matches.sort((a, b) => b.score - a.score);
}

function indexed(term: string, catalog: Catalog): Strengths {
  const strengths: Strengths = new Map();
  for (const [other, postings] of catalog.termsNear(term)) {
    const share = other === term ? 1 : isPrefix(term, other) || isPrefix(other, term) ? PREFIX_SHARE : 0;
    for (let at = 0; share && at < postings.length; at += 2) {
      raise(strengths, postings[at] ?? 0, (share * (postings[at + 1] ?? 0)) / FULL_STRENGTH);
    }
  }
  return strengths;
}

function isPrefix(short: string, long: string): boolean {
  return short.length > PREFIX_LETTERS && long.startsWith(short);
}

function raise(strengths: Strengths, position: number, strength: number): void {
  if (strength > (strengths.get(position) ?? 0)) strengths.set(position, strength);
}

/** Compared without camelCase splitting, which would take `GitHub` apart. */
function mentions(query: string, name: string): boolean {
  const spaced = (text: string): string => ` ${text.toLowerCase().replace(/[^a-z0-9]+/g, " ")} `;
  return spaced(query).includes(spaced(name));
}
