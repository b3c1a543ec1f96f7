import { FULL, type Postings } from "./term-index.js";

/**
 * Running totals for one query, by operation. The wordings of a concept are offered, then the concept is settled.
 * The loops are plain and over typed arrays, because a first search runs before any of this is optimised.
 */
export class Tally {
  readonly scores: Float64Array;
  /** How much of each operation's id the query accounts for. */
  readonly coverage: Float64Array;
  private readonly strengths: Float64Array;
  private readonly shares: Float64Array;
  private holders: number[] = [];

  constructor(total: number) {
    this.scores = new Float64Array(total);
    this.coverage = new Float64Array(total);
    this.strengths = new Float64Array(total);
    this.shares = new Float64Array(total);
  }

  /** Keeps each operation's best match. `first` is the number of the catalog's first operation. */
  offer(postings: Postings, first: number, fit: number): void {
    const { strengths, shares, holders } = this;
    for (let index = 0; index < postings.length; index += 3) {
      const at = first + (postings[index] ?? 0);
      const known = strengths[at] ?? 0;
      const strength = (fit * (postings[index + 1] ?? 0)) / FULL;
      const share = (fit * (postings[index + 2] ?? 0)) / FULL;
      if (known === 0) holders.push(at);
      if (strength > known) strengths[at] = strength;
      if (share > (shares[at] ?? 0)) shares[at] = share;
    }
  }

  /** Credits what was offered, the more so the fewer operations it fits. */
  settleByRarity(weight: number): void {
    let holding = 0;
    for (const at of this.holders) holding += (this.strengths[at] ?? 0) ** 2;
    // Very rare words are as often incidental as they are the point, so rarity levels off.
    const total = this.scores.length;
    this.settle(weight * Math.log(1 + (total + 20) / (holding + 1 + total / 400)), true);
  }

  /** Credits what was offered; unless it `finds`, only to the operations that match already. */
  settle(weight: number, finds: boolean): void {
    const { scores, coverage, strengths, shares, holders } = this;
    for (let index = 0; index < holders.length; index++) {
      const at = holders[index] ?? 0;
      if (finds || scores[at]) {
        scores[at] = (scores[at] ?? 0) + weight * (strengths[at] ?? 0);
        coverage[at] = (coverage[at] ?? 0) + (shares[at] ?? 0);
      }
      strengths[at] = shares[at] = 0;
    }
    this.holders = [];
  }
}
