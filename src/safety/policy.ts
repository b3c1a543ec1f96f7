import type { Effect, Entry } from "../catalog/operation.js";
import type { PagingRule, SdkSettings } from "../config/settings.js";
import { type Pattern, pattern, patternTable } from "./patterns.js";
import { nameKey } from "./plumbing-names.js";
import { spellings } from "./spellings.js";

export interface Verdict {
  id: string;
  effect: Effect;
  /** Why it has this effect, as a sentence. */
  basis: string;
  /** It is the operator's `effects` that give it this effect. */
  declared: boolean;
  /** Absent when the operation is permitted. */
  denial?: { reason: string; remedy: string };
}

interface Obstacle {
  reason: string;
  remedy: string;
}

const EFFECT_NOUN = { read: "a read", write: "a write", destructive: "destructive" };

/** The settings that decide verdicts and warnings. Values that decide neither, and may be secret, are left out. */
export function policyKey(sdk: SdkSettings): string {
  const fixed = Object.entries(sdk.fixedArguments).map(([text, values]) => [text, Object.keys(values)]);
  const { name, allowPatterns, denyPatterns, allowMutating, allowSensitive, effects } = sdk;
  const described = [Object.keys(sdk.descriptions), Object.keys(sdk.pagination)];
  const permits = [allowPatterns, denyPatterns, allowMutating, allowSensitive, sdk.allowInferredReads];
  return JSON.stringify([name, permits, effects, fixed, described]);
}

/**
 * What the operator's settings say about one SDK's operations. A pattern that restricts is tried on every alias;
 * one that can permit is tried on the id alone.
 */
export class Policy {
  private readonly verdicts = new Map<string, Verdict>();
  private readonly allow;
  private readonly deny;
  private readonly mutating;
  private readonly sensitive;
  private readonly effects;
  private readonly descriptions;
  private readonly fixed;
  private readonly pagination;

  constructor(private readonly sdk: SdkSettings) {
    this.allow = sdk.allowPatterns?.map(pattern);
    this.deny = sdk.denyPatterns.map(pattern);
    this.mutating = Array.isArray(sdk.allowMutating) ? sdk.allowMutating.map(pattern) : [];
    this.sensitive = sdk.allowSensitive.map(pattern);
    this.effects = patternTable(sdk.effects);
    this.descriptions = patternTable(sdk.descriptions);
    this.fixed = patternTable(sdk.fixedArguments);
    this.pagination = patternTable(sdk.pagination);
  }

  verdict(entry: Entry): Verdict {
    let verdict = this.verdicts.get(entry.path);
    if (!verdict) this.verdicts.set(entry.path, (verdict = this.judge(entry)));
    return verdict;
  }

  /** The operator's own description, if there is one. */
  description(entry: Entry): string | undefined {
    return this.matching(this.descriptions, allPaths(entry))[0]?.value;
  }

  /** The operator's own paging rule, if there is one. `false` turns paging off. */
  paging(entry: Pick<Entry, "path" | "aliases">): PagingRule | false | undefined {
    return this.matching(this.pagination, allPaths(entry))[0]?.value;
  }

  /** Whether a call drains a list and can give a cursor, which a write never does. */
  paginated(entry: Entry): boolean {
    return this.verdict(entry).effect === "read" && Boolean(this.paging(entry) ?? entry.paginated);
  }

  /** The values fixed by matching patterns. One applies only where the operation declares that argument. */
  fixedArguments(entry: Entry): Map<string, unknown> {
    const leastSpecificFirst = this.matching(this.fixed, allPaths(entry)).reverse();
    return new Map(leastSpecificFirst.flatMap(({ value }) => Object.entries(value)));
  }

  /** The patterns and fixed arguments that have no bearing on any operation. */
  warnings(entries: Entry[], argumentNames: (position: number) => string[]): string[] {
    const byId = (entry: Entry): string[] => [entry.path];
    const settings: [string, Pattern[], (entry: Entry) => string[]][] = [
      ["allow_patterns", this.allow ?? [], byId],
      ["deny_patterns", this.deny, allPaths],
      ["allow_mutating", this.mutating, byId],
      ["allow_sensitive", this.sensitive, byId],
      ["effects", this.effects, byId],
      ["descriptions", this.descriptions, allPaths],
      ["fixed_arguments", this.fixed, allPaths],
      ["pagination", this.pagination, allPaths],
    ];
    const warnings = settings.flatMap(([key, patterns, paths]) =>
      patterns
        .filter((one) => !entries.some((entry) => one.matches(this.names(paths(entry)))))
        .map(({ text }) => `the ${key} pattern "${text}" matches no operation (ids begin "${this.sdk.name}.")`),
    );
    for (const one of this.fixed) {
      const matched = entries.flatMap((entry, position) =>
        one.matches(this.names(allPaths(entry))) ? [position] : [],
      );
      for (const name of matched.length > 0 ? Object.keys(one.value) : []) {
        if (matched.some((position) => argumentNames(position).map(nameKey).includes(nameKey(name)))) continue;
        warnings.push(`fixed_arguments fixes "${name}", which no operation matching "${one.text}" takes`);
      }
    }
    return warnings;
  }

  private judge(entry: Entry): Verdict {
    const id = `${this.sdk.name}.${entry.path}`;
    const [override] = this.matching(this.effects, [entry.path]);
    const effect = override?.value ?? entry.effect;
    const evidence = override ? `the effects pattern "${override.text}" says so` : entry.evidence;
    const basis = `It is ${EFFECT_NOUN[effect]}: ${evidence}.`;
    const declared = override !== undefined;
    const obstacles = this.obstacles(entry, id, effect, declared);
    if (obstacles.length === 0) return { id, effect, basis, declared };
    const reason = obstacles.map((obstacle) => obstacle.reason).join(", and ");
    const steps = obstacles.map((obstacle) => obstacle.remedy).join(", and ");
    return {
      id,
      effect,
      basis,
      declared,
      denial: {
        reason,
        remedy: `To permit it, in ${this.sdk.tools ? "the toolPolicy of createServer" : `the config of ${this.sdk.name}`}, ${steps}.`,
      },
    };
  }

  private obstacles(entry: Entry, id: string, effect: Effect, declared: boolean): Obstacle[] {
    const named = (patterns: Pattern[]): boolean => this.matching(patterns, [entry.path]).length > 0;
    const add = (key: string): string => `add ${key}: ["${id}"]`;
    const obstacles = this.matching(this.deny, [...allPaths(entry), ...(entry.deniedWith ?? [])]).map(({ text }) => ({
      reason: `it matches the deny pattern "${text}"`,
      remedy: `remove "${text}" from deny_patterns`,
    }));
    if (this.allow && !named(this.allow)) {
      obstacles.push({ reason: "it matches none of allow_patterns", remedy: add("allow_patterns") });
    }
    if (effect !== "read" && !this.mayWrite(entry)) {
      const reason = this.mutating.length > 0 ? "it matches none of allow_mutating" : "writes are not permitted";
      obstacles.push({ reason, remedy: add("allow_mutating") });
    }
    const isNarrowed = this.allow !== undefined || this.deny.length > 0 || this.fixed.length > 0;
    if (effect === "read" && entry.routedBy !== undefined && !declared && isNarrowed && !this.mayWrite(entry)) {
      const reason = "it reads any route, which would get round the config's patterns and fixed arguments";
      obstacles.push({ reason, remedy: `add effects: {"${id}": read}` });
    }
    if (entry.inferred && !declared && !this.sdk.allowInferredReads) {
      const reason = "only inference shows that it reads, and allow_inferred_reads is false";
      obstacles.push({ reason, remedy: `add effects: {"${id}": read}` });
    }
    if (entry.sensitive && !named(this.sensitive)) {
      obstacles.push({ reason: "it returns or mints a credential", remedy: add("allow_sensitive") });
    }
    return obstacles;
  }

  mayWrite({ path }: Entry): boolean {
    return this.sdk.allowMutating === true || this.matching(this.mutating, [path]).length > 0;
  }

  private matching<P extends Pattern>(patterns: P[], paths: string[]): P[] {
    if (patterns.length === 0) return [];
    const names = this.names(paths);
    return patterns.filter((one) => one.matches(names));
  }

  private names(paths: string[]): string[] {
    return paths.flatMap(spellings).map((path) => `${this.sdk.name}.${path}`);
  }
}

export function allPaths(entry: Pick<Entry, "path" | "aliases">): string[] {
  return [entry.path, ...(entry.aliases ?? [])];
}

/** The effect's evidence and, for a denied operation, why and what would permit it. */
export function explanation({ basis, denial }: Verdict): string {
  return denial ? `${basis} It is denied because ${denial.reason}. ${denial.remedy}` : basis;
}
