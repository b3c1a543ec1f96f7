import { distance } from "fastest-levenshtein";

const LONGEST_COMPARED = 200;

/** The candidates that `word` could be a slip for, best first. Empty when none is close. Case, `_` and `-` are ignored. */
export function nearest(word: string, candidates: string[], count = 3): string[] {
  const typed = fold(word.slice(0, LONGEST_COMPARED));
  return candidates
    .map((candidate) => ({ candidate, gap: gap(typed, fold(candidate)) }))
    .filter((match) => match.gap !== Infinity)
    .sort((a, b) => a.gap - b.gap)
    .slice(0, count)
    .map((match) => match.candidate);
}

function gap(typed: string, known: string): number {
  const edits = distance(typed, known);
  const shorter = Math.min(typed.length, known.length);
  const isPart = shorter >= 3 && (known.includes(typed) || typed.includes(known));
  const tolerated = shorter <= 3 ? 1 : Math.max(2, Math.floor(shorter * 0.4));
  return isPart || edits <= tolerated ? edits : Infinity;
}

function fold(text: string): string {
  return text.toLowerCase().replace(/[_-]/g, "");
}
