// A program's calls. Each goes to the engine as if it had been made alone, and comes back whole and redacted, or as an error.
import { CallError } from "../contract/call-error.js";
import type { Result, ResultError, WriteRecord } from "../contract/result.js";
import type { Engine } from "../engine/engine.js";
import type { EngineCallOptions, Trail } from "../executor/engine-call.js";
import { isRecord } from "../values/shapes.js";
import type { GuestCall, Settlement } from "./messages.js";

const MOST_NOTICES = 5;

interface Pending {
  trail: Trail;
  cancel: AbortController;
  done: Promise<Result>;
}

export class Bridge {
  calls = 0;
  /** By the call's number. */
  readonly errors = new Map<number, ResultError>();
  readonly notices = new Set<string>();
  /** Whether any call was only previewed. */
  previewed = false;
  private readonly pending = new Set<Pending>();
  private readonly records: (WriteRecord | undefined)[] = [];

  constructor(
    private readonly engine: Engine,
    private readonly shared: EngineCallOptions,
  ) {}

  get writes(): WriteRecord[] {
    return this.records.filter((record) => record !== undefined);
  }

  async call({ number, json }: GuestCall): Promise<Settlement> {
    try {
      return { number, ok: true, json: JSON.stringify((await this.dataOf(json)) ?? null) };
    } catch (error) {
      if (!(error instanceof CallError)) throw error;
      this.errors.set(number, error.detail);
      return { number, ok: false, json: JSON.stringify(error.detail) };
    }
  }

  /**
   * Cancels what is still waiting, and gives how many calls that was. A write that has begun to leave is given time to
   * end, so that its outcome is known, unless `stop` aborts.
   */
  async finish(stop: AbortSignal): Promise<number> {
    const left = [...this.pending];
    const waiting = left.filter(({ trail }) => !trail.isWriting?.());
    const cancelAll = (): void => left.forEach(({ cancel }) => cancel.abort());
    for (const { cancel } of stop.aborted ? left : waiting) cancel.abort();
    stop.addEventListener("abort", cancelAll);
    await Promise.all(left.map(({ done }) => done));
    stop.removeEventListener("abort", cancelAll);
    return waiting.length;
  }

  private async dataOf(json: string): Promise<unknown> {
    const request: unknown = JSON.parse(json);
    const [id, args, given]: unknown[] = Array.isArray(request) ? (request as unknown[]) : [];
    const own = optionsIn(given);
    const [position, cancel] = [this.calls++, new AbortController()];
    const trail: Trail = {};
    const options = { ...this.shared, ...own, whole: true, trail, signal: cancel.signal };
    const done = this.engine.call(String(id), args ?? {}, options).then((result) => {
      this.pending.delete(pending);
      this.record(position, trail, result);
      return result;
    });
    const pending = { trail, cancel, done };
    this.pending.add(pending);

    const result = await done;
    const { data, error, page, truncated, dryRun } = result;
    if (error) throw new CallError(error);
    if (dryRun) return result;
    const isAsAsked = page !== undefined && [own.limit, isRecord(args) && args.limit].includes(page.count);
    if (trail.effect === "read" && (truncated || (page?.nextCursor && !isAsAsked)))
      throw notWhole(trail, result, own.limit);
    return data;
  }

  private record(position: number, { id = "", effect }: Trail, result: Result): void {
    const { error, dryRun, notice, truncated, rest = {} } = result;
    this.previewed ||= dryRun === true;
    if (effect !== undefined && effect !== "read") {
      const outcome = error?.code ?? (dryRun ? "dry_run" : "ok");
      this.records[position] = { operation: id, outcome, ...(dryRun && { arguments: result.arguments }) };
    }
    const beside = Object.keys(rest).filter((key) => Array.isArray(rest[key]) && rest[key].length > 0);
    const notes = [
      notice,
      effect !== "read" && !dryRun && truncated?.hint,
      beside.length > 0 && `It also gave ${beside.join(" and ")}, which only a call of its own shows.`,
      dryRun && effect === "read" && "Dry-run is on for reads too, so it gave a preview and no data.",
    ];
    for (const note of notes) if (note && this.notices.size < MOST_NOTICES) this.notices.add(`${id}: ${note}`);
  }
}

function optionsIn(given: unknown): { limit?: number; select?: string } {
  const { limit, select, ...others } = isRecord(given) ? given : {};
  const isLimit = limit === undefined || (typeof limit === "number" && Number.isSafeInteger(limit) && limit > 0);
  const isSelect = select === undefined || typeof select === "string";
  if ((given === null || isRecord(given)) && isLimit && isSelect && Object.keys(others).length === 0)
    return { limit, select };
  throw new CallError({
    code: "invalid_arguments",
    origin: "arguments",
    message: "A call's second argument takes only limit, a whole number, and select, a string.",
    hint: "Give all of the operation's own arguments by name, in the first: sdk.operation({ name: value }).",
  });
}

function notWhole({ id }: Trail, { page, truncated }: Result, limit: number | undefined): CallError {
  return new CallError({
    code: "invalid_arguments",
    origin: "server",
    message: page
      ? `${id} has more than the ${page.count} items that one call can hold.`
      : `The answer to ${id} could not be read whole. ${truncated?.hint}`,
    hint:
      page && limit !== undefined
        ? "Narrow its arguments, and get the rest by further calls."
        : "Narrow its arguments, or say how many you want with a second argument: { limit: 500 }.",
  });
}
