import { FULL, type Postings } from "./term-index.js";

/** From this strength on, an operation is about a word and does not merely mention it. */
const CLEAR = 0.6;

/**
 * Running totals for one query, by operation. The wordings of a concept are offered, then the concept is settled.
 * The loops are plain and over typed arrays, because a first search runs before any of this is optimised.
 */
export class Tally {
  readonly scores: Float64Array;
  /** How much of each operation's id the query accounts for. */
  readonly coverage: Float64Array;
  /** How much of the query's weight each operation answers, however rare the words. */
  readonly answered: Float64Array;
  /** How well each operation's verb fits the action asked for. */
  readonly acts: Float64Array;
  /** The weight of the words that any operation answers. */
  asked = 0;
  private readonly strengths: Float64Array;
  private readonly shares: Float64Array;
  private holders: number[] = [];

  constructor(total: number) {
    this.scores = new Float64Array(total);
    this.coverage = new Float64Array(total);
    this.acts = new Float64Array(total);
    this.answered = new Float64Array(total);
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
  settleByRarity(weight: number, joined: boolean): void {
    const { strengths, answered } = this;
    if (!joined && this.holders.length > 0) this.asked += weight;
    let holding = 0;
    for (const at of this.holders) {
      const strength = strengths[at] ?? 0;
      holding += strength ** 2;
      answered[at] = (answered[at] ?? 0) + weight * Math.min(1, strength / CLEAR);
    }
    // Very rare words are as often incidental as they are the point, so rarity levels off.
    const total = this.scores.length;
    this.settle(weight * Math.log(1 + (total + 20) / (holding + 1 + total / 400)), true);
  }

  settleVerbs(weight: number, finds: boolean): void {
    for (const at of this.holders) this.acts[at] = this.strengths[at] ?? 0;
    this.settle(weight, finds);
  }

  /** Credits what was offered; unless it `finds`, only to the operations that match already. */
  private settle(weight: number, finds: boolean): void {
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
