// With `confirm` set, a program's writes are found by a dry run, shown once, and then are all that it may send.
import { createHash } from "node:crypto";
import { CallError } from "../contract/call-error.js";
import type { Intent } from "../executor/engine-call.js";

const MOST_SHOWN = 200;
const LONGEST_LINE = 600;

export class Plan {
  private readonly intents: Intent[] = [];

  /** `time` is what the program's clock shows in both of its runs. */
  constructor(
    private readonly code: string,
    readonly time: number,
  ) {}

  /** The time in the key of an earlier question about a program, which a client has come back to answer. */
  static timeIn(keys: string[]): number | undefined {
    const time = keys.map((key) => /^program-(\d{1,15})-/.exec(key)?.[1]).findLast(Boolean);
    return time === undefined ? undefined : Number(time);
  }

  add = (intent: Intent): void => void this.intents.push(intent);

  get isEmpty(): boolean {
    return this.intents.length === 0;
  }

  get needsConfirmation(): boolean {
    return this.intents.some(({ needsConfirmation }) => needsConfirmation);
  }

  /** Its key is the same only for the same program and writes, in whatever order concurrent calls made them. */
  question(): { message: string; key: string } {
    const { intents, code, time } = this;
    const hash = createHash("sha256").update(JSON.stringify([code, intents.map(({ key }) => key).sort()]));
    const counts = new Map<string, number>();
    for (const { id, effect } of intents) counts.set(`${id} (${effect})`, (counts.get(`${id} (${effect})`) ?? 0) + 1);
    // What is destructive comes first, so that it is never among those left out.
    const lines = intents
      .toSorted((a, b) => Number(b.effect === "destructive") - Number(a.effect === "destructive"))
      .slice(0, MOST_SHOWN)
      .map(({ id, shown }) => `${id} ${shown.join(", ")}`)
      .map((line) =>
        line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}… (${line.length} characters)` : line,
      );
    const message = [
      `Allow this program's ${intents.length === 1 ? "write" : `${intents.length} writes`}?`,
      ...[...counts].map(([name, count]) => `${count} × ${name}`),
      "",
      ...lines,
      ...(intents.length > MOST_SHOWN ? [`…and ${intents.length - MOST_SHOWN} more.`] : []),
    ].join("\n");
    return { message, key: `program-${time}-${hash.digest("hex").slice(0, 32)}` };
  }

  /** What checks each write of the real run. An approved write can be sent once. */
  enforcer(): (intent: Intent) => void {
    const left = new Map<string, number>();
    for (const { key } of this.intents) left.set(key, (left.get(key) ?? 0) + 1);
    const wasAsked = this.needsConfirmation;
    return ({ id, key, needsConfirmation }) => {
      const count = left.get(key) ?? 0;
      if (count > 0) return void left.set(key, count - 1);
      if (!wasAsked && !needsConfirmation) return;
      throw new CallError({
        code: "denied",
        origin: "policy",
        message: `${id}, with these arguments, is not in the plan that the user approved.`,
        hint: "It was not sent. A write that depends on the answer to another needs a program of its own.",
      });
    };
  }
}
