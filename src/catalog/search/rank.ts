import type { Catalog } from "../catalog.js";
import { type Forms, correctionsOf, formsOf, isIndexed, partsOf } from "./forms.js";
import { namePattern, spelledOut } from "./names.js";
import { type Concept, parseQuery, queryWords } from "./query.js";
import { Tally } from "./tally.js";
import { FULL, REMOVING, TRAITS } from "./term-index.js";
import { terms } from "./terms.js";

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

/** A source's operations are numbered from `first`, so that one array holds a value for all of them. */
interface Numbered extends SearchSource {
  first: number;
  named: boolean;
  ownTerms: [position: number, terms: string[]][];
}

const SYNONYM_FIT = 0.85;
const DESCRIPTION_STRENGTH = 0.8 * FULL;
/** Stands in for rarity: `retrieve` is rarer than `get`, and says no more. */
const VERB_WEIGHT = 3;
/** The part of its score that an operation keeps when the query accounts for none of its id. */
const UNCOVERED_SHARE = 0.25;
/** The part that it keeps when it answers none of the query but its action. */
const UNANSWERED_SHARE = 0.4;
/** And when its own verb is not the one asked for. */
const OTHER_ACTION_SHARE = 0.75;
const NAMED_SDK_FACTOR = 3;
/** An SDK's name may be a noun of its API too. */
const NAME_WEIGHT = 0.2;
/** Above any score that words can earn. */
const SPELLED_OUT = 2000;
/** Scores are compared in hundred-thousandths. */
const SCORE_STEPS = 1e5;

/** Every operation that matches the query, best first. Reads only the index buckets of the query's words. */
export function rank(text: string, sources: SearchSource[]): Iterable<Match> {
  let total = 0;
  let unnamed = text;
  const numbered = sources.map((source): Numbered => {
    const first = total;
    total += source.catalog.count;
    const name = namePattern(source.name);
    unnamed = unnamed.replace(name, " ");
    const ownTerms = [...(source.descriptions ?? [])].map(([at, own]): [number, string[]] => [at, terms(own)]);
    return { ...source, first, named: name.test(text), ownTerms };
  });
  const catalogs = sources.map(({ catalog }) => catalog);
  const query = parseQuery(queryWords(unnamed));
  const tally = new Tally(total);

  for (const concept of query.concepts.flatMap((one) => divided(one, catalogs))) count(concept, numbered, tally);
  for (const source of numbered.filter(({ named }) => named)) {
    for (const word of terms(source.name)) count({ word, synonyms: [], weight: NAME_WEIGHT }, [source], tally);
  }
  for (const { catalog, first, named } of numbered) {
    for (const [verb, fit] of query.verbs) tally.offer(catalog.termsNear(verb).get(verb) ?? [], first, fit);
    // A verb is a match by itself only where nothing else was asked for, or the SDK was.
    tally.settleVerbs(VERB_WEIGHT, query.verb === "alone" || (named && query.verb !== "none"));
  }

  const { scores, coverage, answered, asked, acts } = tally;
  for (const { name, catalog, first, named } of numbered) {
    const traits = catalog.termsNear(TRAITS).get(TRAITS) ?? [];
    const removing = new Set(catalog.termsNear(REMOVING).get(REMOVING));
    for (let position = 0; position < traits.length; position++) {
      const at = first + position;
      // The SDK's name alone, with no word that matches, still finds its operations.
      const score = scores[at] || (named && query.concepts.length === 0 ? 0.01 : 0);
      if (score === 0) continue;
      const trait = (traits[position] ?? 0) / FULL;
      const fit = trait > 0 ? trait * query.readFactor : -trait * query.writeFactor;
      const covered = between(UNCOVERED_SHARE, coverage[at] ?? 0);
      const about = between(UNANSWERED_SHARE, (answered[at] ?? 0) / (asked || 1));
      const acting = query.verb === "none" ? 1 : between(OTHER_ACTION_SHARE, acts[at] ?? 0);
      const wanted = acting * (removing.has(position) ? query.removalFactor : 1);
      scores[at] = score * fit * covered * about * wanted * (named ? NAMED_SDK_FACTOR : 1);
    }
    for (const [position, fullness] of spelledOut(text, name, catalog)) {
      scores[first + position] = (scores[first + position] ?? 0) + SPELLED_OUT * fullness;
    }
  }
  return bestFirst(scores, numbered);
}

function between(least: number, share: number): number {
  return least + (1 - least) * Math.min(1, share);
}

/** A word that no SDK knows may be two that one does. */
function divided(concept: Concept, catalogs: Catalog[]): Concept[] {
  if (concept.joined || concept.synonyms.length > 0) return [concept];
  const parts = partsOf(concept.word, catalogs);
  if (!parts) return [concept];
  const weight = concept.weight * (isIndexed(concept.word, catalogs) ? 0.4 : 0.8);
  return [concept, ...parts.map((word): Concept => ({ word, synonyms: [], weight, joined: true }))];
}

/** Credits each operation with the best of its matches for one concept. */
function count({ word, synonyms, weight, joined }: Concept, sources: Numbered[], tally: Tally): void {
  const catalogs = sources.map(({ catalog }) => catalog);
  const forms: Forms = joined ? new Map([[word, 1]]) : formsOf(word, catalogs);
  if (!joined && synonyms.length === 0 && !forms.has(word)) {
    for (const [term, fit] of correctionsOf(word, catalogs)) forms.set(term, Math.max(fit, forms.get(term) ?? 0));
  }
  for (const term of synonyms) forms.set(term, Math.max(SYNONYM_FIT, forms.get(term) ?? 0));
  forms.set(word, 1);

  for (const [term, fit] of forms) {
    for (const { catalog, first, ownTerms } of sources) {
      const postings = catalog.termsNear(term).get(term);
      if (postings) tally.offer(postings, first, fit);
      for (const [at, own] of ownTerms)
        if (own.includes(term)) tally.offer([at, DESCRIPTION_STRENGTH, FULL / 3], first, fit);
    }
  }
  tally.settleByRarity(weight, joined === true);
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
