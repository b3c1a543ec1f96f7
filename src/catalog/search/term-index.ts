import { words, wordSet } from "../../text/words.js";
import type { Operation } from "../operation.js";
import type { Schema } from "../schema.js";
import { terms } from "./terms.js";

/**
 * Triples laid flat: an operation's position, how strongly the term describes it, and how much of its id the term
 * accounts for. The last two run up to `FULL`.
 */
export type Postings = number[];
export type Bucket = [term: string, postings: Postings][];

export const FULL = 100;
/** Terms that begin alike share a bucket, so one read also finds a word's other forms and its misspellings. */
export const PREFIX_LETTERS = 3;
/** No word: its list holds one number per operation, how plain it is up to `FULL`, negated for a write. */
export const TRAITS = "#traits";

/** No word either: the positions of the operations that remove something. */
export const REMOVING = "#removing";

const TERMS_PER_BUCKET = 5;
const DOCS_CHARS = 300;
const ALIAS_STRENGTH = 0.6;
const INITIALS_STRENGTH = 0.7;
/** What a word of an id counts for when it is further out than the method and the resource that it acts on. */
const OUTER_SHARE = 0.5;
/** With this share of operations that answer later, an SDK is a service's client. */
const REMOTE_SHARE = 0.1;
/** A driver's own methods come after the `sql.*` operations, which are safer. */
const BESIDE_SQL = 0.05;

/** A field's strength falls once it has more terms than `usual`. */
const FIELDS: { strength: number; usual: number; text: (operation: Operation, shared: Schema[]) => string }[] = [
  { strength: 0.62, usual: 6, text: ({ summary }) => withoutMarkup(summary) },
  { strength: 0.45, usual: 6, text: ({ http }) => http?.route?.replace(/\{[^}]*\}/g, " ") ?? "" },
  { strength: 0.3, usual: 20, text: ownDocs },
  { strength: 0.4, usual: 4, text: (operation) => argumentNames(operation, "required") },
  { strength: 0.3, usual: 16, text: (operation) => argumentNames(operation, "all") },
  { strength: 0.35, usual: 12, text: choices },
];

const EXOTIC = wordSet("admin legacy deprecated internal experimental unstable unsafe helper debug raw proxy");
const PRERELEASE = /(alpha|beta)\d*$/;
const REMOVES = /^(?:delete|del|remove|cancel|disable|revoke|abort)(?![a-z])/;
const ACCESSOR = /(?:^|\.)(?:get|set|is|has)[A-Z]\w*$/;
const VERSION = /^v\d+$/;
/** In `listForRepo`, the repo is where and not what. */
const QUALIFIERS = wordSet("for by in of from with on to");
const FILLER = wordSet("api client service");

export function bucketOf(term: string, buckets: number): number {
  let hash = 0;
  for (let at = 0; at < PREFIX_LETTERS; at++) hash = Math.imul(hash ^ term.charCodeAt(at), 0x01000193);
  return (hash >>> 4) % buckets;
}

/** Everything but a term's rarity, which depends on the catalogs that are searched together. */
export function buildSearchIndex(operations: Operation[], shared: Schema[]): Bucket[] {
  const holders = new Map<string, number>();
  for (const term of operations.flatMap(({ path }) => [...new Set(terms(path))])) {
    holders.set(term, (holders.get(term) ?? 0) + 1);
  }
  // A word in most of an SDK's ids says little about any one of them.
  const weightOf = (term: string): number => Math.sqrt(Math.log((operations.length + 1) / (holders.get(term) ?? 1)));

  const index = new Map<string, Postings>();
  for (const [position, operation] of operations.entries()) {
    const shares = idShares(operation.path, weightOf);
    const strengths = strengthsOf(operation, shares, shared);
    for (const [initials, run] of initialsOf(operation.path)) {
      if (strengths.has(initials)) continue;
      strengths.set(initials, INITIALS_STRENGTH);
      shares.set(
        initials,
        run.reduce((sum, term) => sum + (shares.get(term) ?? 0), 0),
      );
    }
    for (const [term, strength] of strengths) {
      const postings = index.get(term) ?? [];
      postings.push(position, Math.ceil(FULL * strength), Math.round(FULL * (shares.get(term) ?? 0)));
      index.set(term, postings);
    }
  }
  index.set(TRAITS, traitsOf(operations));
  index.set(
    REMOVING,
    operations.flatMap(({ path }, position) => (REMOVES.test(methodOf(path)) ? [position] : [])),
  );

  const buckets = Array.from({ length: 1 + Math.floor(index.size / TERMS_PER_BUCKET) }, (): Bucket => []);
  for (const pair of index) buckets[bucketOf(pair[0], buckets.length)]?.push(pair);
  return buckets;
}

/** How much of an id's meaning each of its words carries. The shares add up to one. */
function idShares(path: string, weightOf: (term: string) => number): Map<string, number> {
  const segments = path.split(".").map(terms).reverse();
  // In `customers.list` the group is the resource; in `CoreApi.listPods` it is only a heading.
  const method = words(methodOf(path));
  const qualified = method.findIndex((word) => QUALIFIERS.has(word));
  const core = terms(method.slice(0, qualified < 1 ? undefined : qualified).join(" ")).length;
  const inner = core > 1 ? 1 : Infinity;
  const weights = new Map<string, number>();
  for (const [depth, segment] of segments.entries()) {
    for (const [at, term] of segment.entries()) {
      if (weights.has(term)) continue;
      const outer = depth >= inner || (depth === 0 && at >= core);
      const filler = VERSION.test(term) || (depth > 0 && at > 0 && FILLER.has(term));
      weights.set(term, weightOf(term) * (filler ? 0.1 : outer ? OUTER_SHARE : 1));
    }
  }
  const sum = [...weights.values()].reduce((a, b) => a + b, 0);
  return new Map([...weights].map(([term, weight]) => [term, weight / sum]));
}

/** Each field that holds a term closes part of the gap to full strength. */
function strengthsOf(operation: Operation, id: Map<string, number>, shared: Schema[]): Map<string, number> {
  const strengths = new Map<string, number>();
  const add = (found: Iterable<string>, strength: number): void => {
    for (const term of found) strengths.set(term, 1 - (1 - (strengths.get(term) ?? 0)) * (1 - strength));
  };
  add(id.keys(), 0.92);
  add(new Set(operation.aliases?.flatMap((alias) => terms(methodOf(alias)))), ALIAS_STRENGTH);
  // The docs repeat each other, so only the best of them counts.
  const best = new Map<string, number>();
  for (const { strength, usual, text } of FIELDS) {
    const found = new Set(terms(text(operation, shared)));
    const share = strength * Math.min(1, Math.sqrt(usual / found.size));
    for (const term of found) best.set(term, Math.max(share, best.get(term) ?? 0));
  }
  for (const [term, share] of best) add([term], share);
  return strengths;
}

/** `listPersistentVolumeClaim` is also found by `pvc`: each run of three words after the verb. */
function initialsOf(path: string): [initials: string, run: string[]][] {
  return path.split(".").flatMap((segment, depth, all) => {
    const nouns = terms(segment).slice(depth === all.length - 1 ? 1 : 0);
    return nouns.slice(2).map((_, at): [string, string[]] => {
      const run = nouns.slice(at, at + 3);
      return [run.map((term) => term[0]).join(""), run];
    });
  });
}

function traitsOf(operations: Operation[]): number[] {
  const depths = operations.map(({ path }) => path.split(".").length);
  const usualDepth = depths.toSorted((a, b) => a - b)[Math.floor(depths.length / 4)] ?? 1;
  const remote = operations.filter(({ sync }) => !sync).length >= operations.length * REMOTE_SHARE;
  const hasSql = operations.some(({ database }) => database);
  return operations.map((operation, position) => {
    const { path, deprecated, effect } = operation;
    const own = words(path);
    const plainness =
      (remote && isSetting(operation) ? 1 / FULL : 1) *
      0.96 ** terms(methodOf(path)).length *
      (hasSql && !operation.database ? BESIDE_SQL : 1) *
      (deprecated ? 0.75 : 1) *
      (own.some((word) => PRERELEASE.test(word)) ? 0.7 : 1) *
      (terms(path).some((term) => EXOTIC.has(term)) ? 0.75 : 1) *
      0.94 ** Math.max(0, (depths[position] ?? 0) - usualDepth);
    return Math.ceil(FULL * plainness) * (effect === "read" ? 1 : -1);
  });
}

/** On a client that talks to a service, an accessor that answers at once can only be about the client itself. */
function isSetting(operation: Operation): boolean {
  const { path, sync, client, steps } = operation;
  if (!sync || client === undefined || !ACCESSOR.test(path)) return false;
  return (
    /(?:^|\.)set[A-Z]\w*$/.test(path) || argumentNames({ ...operation, steps: steps.slice(-1) }, "required") === ""
  );
}

/** The values that an operation's arguments can take often name what it can do: `state: "closed"`. */
function choices(operation: Operation, shared: Schema[]): string {
  return inputsOf(operation)
    .flatMap(({ properties = {} }) => Object.values(properties))
    .map((schema) => (schema.ref === undefined ? schema : (shared[schema.ref] ?? {})))
    .flatMap((schema) => schema.enum ?? schema.examples ?? [])
    .filter((value) => typeof value === "string")
    .join(" ");
}

/** A notice can come before the sentence that became the summary. */
function ownDocs({ description, summary }: Operation): string {
  return withoutMarkup(description.slice(Math.max(0, description.indexOf(summary)))).slice(0, DOCS_CHARS);
}

function inputsOf({ steps }: Operation): Schema[] {
  return steps.flatMap((step) => ("call" in step ? step.call.map((form) => form.input) : []));
}

function methodOf(path: string): string {
  return path.slice(path.lastIndexOf(".") + 1);
}

function argumentNames(operation: Operation, which: "required" | "all"): string {
  return inputsOf(operation)
    .flatMap(({ required = [], properties = {} }) => (which === "all" ? Object.keys(properties) : required))
    .join(" ");
}

function withoutMarkup(text: string): string {
  return text.replace(/https?:\/\/[^\s)]+|<\/?[a-z][^>]*>/g, " ");
}
