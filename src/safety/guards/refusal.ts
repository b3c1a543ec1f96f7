/** An argument that is refused, and why, as a clause that follows its path. */
export interface Refusal {
  path: string[];
  reason: string;
}
