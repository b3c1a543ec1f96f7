export type Path = (string | number)[];

export interface Problem {
  path: Path;
  /** `mismatch`: a value of the wrong kind. `literal`: none of the listed values, as in the wrong branch of a union. */
  kind: "mismatch" | "literal" | "other";
  /** Worded only if it is reported: most problems belong to union branches that lose. */
  text(): string;
}

/** A value checked against a schema. It is accepted when there are no problems. */
export interface Outcome {
  value: unknown;
  /** How much coercion it took. Among the branches that accept a value, the cheapest wins. */
  cost: number;
  problems: Problem[];
}

export const COST = {
  nullDropped: 1,
  respelled: 1,
  /** Building a Date or a Buffer from its JSON form. */
  native: 1,
  /** A native value that fewer SDKs handle well than a Buffer. */
  awkwardNative: 2,
  /** Reading a string as something else, which any branch that takes the string itself should beat. */
  parsed: 4,
};

export function accepted(value: unknown, cost = 0): Outcome {
  return { value, cost, problems: [] };
}

export function rejected(path: Path, kind: Problem["kind"], text: () => string): Outcome {
  return { value: undefined, cost: 0, problems: [{ path, kind, text }] };
}

/** The first that needs no coercion, else the cheapest that is accepted, else the one that came closest. */
export function bestOf<T>(
  candidates: T[],
  check: (candidate: T) => Outcome,
  depth: number,
): { candidate: T; outcome: Outcome } | undefined {
  let best: { candidate: T; outcome: Outcome; gap: number } | undefined;
  for (const candidate of candidates) {
    const outcome = check(candidate);
    const gap = outcome.problems.reduce((sum, problem) => sum + weight(problem, depth), 0);
    if (gap === 0 && outcome.cost === 0) return { candidate, outcome };
    if (!best || gap < best.gap || (gap === best.gap && outcome.cost < best.outcome.cost)) {
      best = { candidate, outcome, gap };
    }
  }
  return best;
}

function weight({ path, kind }: Problem, depth: number): number {
  if (path.length === depth && kind !== "other") return 1e6;
  // A wrong discriminator says more about which branch was meant than several other faults do.
  return path.length === depth + 1 && kind === "literal" ? 5 : 1;
}

export function pathText(path: Path): string {
  const parts = path.map((part) => (typeof part === "number" ? `[${part}]` : `.${part.slice(0, 80)}`));
  return parts.join("").replace(/^\./, "") || "arguments";
}

/** What came, briefly. */
export function valueText(value: unknown): string {
  if (typeof value === "string")
    return `the string ${JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value)}`;
  if (typeof value === "number" || typeof value === "boolean") return `the ${typeof value} ${value}`;
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return `an array of ${value.length}`;
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}
