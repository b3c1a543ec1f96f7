// The stages of a program: its limits, the plan that the user confirms, the run, and what became of its writes.
import { setMaxListeners } from "node:events";
import type { Settings } from "../config/settings.js";
import { CallError } from "../contract/call-error.js";
import type { RunOptions } from "../contract/call-options.js";
import type { Result, ResultError } from "../contract/result.js";
import type { Engine } from "../engine/engine.js";
import type { EngineCallOptions } from "../executor/engine-call.js";
import { withNotice } from "../executor/output/notice.js";
import { Bridge } from "./bridge.js";
import type { Ending } from "./messages.js";
import { errorOf, fitWrites } from "./outcome.js";
import { Plan } from "./plan.js";
import { Workers } from "./workers.js";

const LONGEST_CODE = 100_000;
const PROGRESS_MS = 1000;
/** For the fields around the data and the logs. */
const FRAME_CHARS = 100;

type Limits = Exclude<Settings["programs"], false>;

/** `answered` has the keys of the questions that the client has come back with answers to. */
export type ProgramOptions = RunOptions & { answered?: string[] };

/** One server's programs. */
export class Programs {
  private readonly workers = new Workers();
  private readonly closing = new AbortController();

  constructor(
    private readonly engine: Engine,
    private readonly settings: Settings,
    private readonly limits: Limits,
  ) {
    // Each run listens to it.
    setMaxListeners(0, this.closing.signal);
  }

  /** Throws `CallError` where nothing was run. */
  async run(code: string, options: ProgramOptions): Promise<Result> {
    const { write, dryRun, confirm, answered = [] } = options;
    if (code.length > LONGEST_CODE) {
      const message = `code: it is longer than ${LONGEST_CODE} characters.`;
      throw new CallError({ code: "invalid_arguments", origin: "arguments", message, hint: "Nothing was run." });
    }
    const { sdks, confirm: general, dryRun: alwaysDry } = this.settings;
    const mayAsk = sdks.some((sdk) => (sdk.confirm ?? general) && sdk.allowMutating !== false);
    if (!write || dryRun || alwaysDry || !mayAsk)
      return this.once(code, options, { readOnly: !write, previewsWrites: dryRun });

    const plan = new Plan(code, Plan.timeIn(answered) ?? Date.now());
    const rehearsal = await this.once(code, options, { previewsWrites: true, onWrite: plan.add }, plan.time);
    if (plan.isEmpty) return rehearsal;
    if (rehearsal.error) {
      const why =
        "Nothing was written: this was the dry run that is shown to the user first, in which a write gives no data.";
      const hint = "If it looks inside a write's answer, return that answer whole instead.";
      return withNotice({ error: rehearsal.error, calls: rehearsal.calls, writes: [] }, `${why} ${hint}`);
    }
    if (plan.needsConfirmation && (await confirm?.(plan.question())) !== true)
      throw notConfirmed(confirm !== undefined);
    return this.once(code, options, { onWrite: plan.enforcer(), confirm: () => true }, plan.time);
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.workers.close();
  }

  private async once(code: string, options: RunOptions, shared: EngineCallOptions, frozenAt?: number): Promise<Result> {
    const { maxResponseChars: maxChars } = this.settings;
    const { maxCalls: mostCalls, maxMemoryMb: memoryMb } = this.limits;
    const sdks = this.settings.sdks.map(({ name }) => name);
    const sizes = { mostLogChars: Math.floor(maxChars / 2), mostResultChars: maxChars - FRAME_CHARS };
    const bridge = new Bridge(this.engine, shared);
    const logs: string[] = [];
    const host = { onCall: bridge.call.bind(bridge), onLog: (line: string) => void logs.push(line) };

    const { stop, release } = this.stopper(options.signal);
    const beat = setInterval(() => options.onProgress?.(`${bridge.calls} calls so far`), PROGRESS_MS);
    let ending: Ending | undefined;
    let error: ResultError | undefined;
    let cancelled: number;
    try {
      ending = await this.workers.run({ code, sdks, memoryMb, mostCalls, frozenAt, ...sizes }, host, stop);
    } catch (thrown) {
      if (!(thrown instanceof CallError)) throw thrown;
      error = thrown.detail;
    } finally {
      cancelled = await bridge.finish(stop);
      clearInterval(beat);
      release();
    }

    if (ending && "failure" in ending) error = errorOf(ending.failure, bridge, sdks);
    const result: Result = {
      ...(ending && "json" in ending ? { data: JSON.parse(ending.json) as unknown } : { error }),
      ...(bridge.previewed && { dryRun: true }),
      calls: bridge.calls,
      ...(logs.length > 0 && { logs }),
      ...(!shared.readOnly && { writes: bridge.writes }),
    };
    const unsent = cancelled + (ending?.dropped ?? 0);
    const unawaited =
      !error &&
      unsent > 0 &&
      `The program ended without waiting for ${unsent} of its calls, which were dropped. Use await.`;
    return fitWrites([...bridge.notices, unawaited].reduce(withNotice, result), maxChars);
  }

  /** Aborts, with a `CallError`, when time runs out, the caller cancels or the server closes. */
  private stopper(cancel: AbortSignal | undefined): { stop: AbortSignal; release: () => void } {
    const { timeoutSeconds } = this.limits;
    const controller = new AbortController();
    const stopper = (message: string, hint?: string) => (): void =>
      controller.abort(new CallError({ code: "timeout", origin: "server", message, hint }));
    const hint =
      "Do less in one program, or make calls side by side with Promise.all. The operator can raise programs.timeout_seconds.";
    const timer = setTimeout(
      stopper(`The program did not finish in ${timeoutSeconds} s.`, hint),
      timeoutSeconds * 1000,
    );
    const cancelled = stopper("The program was cancelled.");
    const signals = [this.closing.signal, ...(cancel ? [cancel] : [])];
    for (const signal of signals) signal.addEventListener("abort", cancelled);
    if (signals.some(({ aborted }) => aborted)) cancelled();
    const release = (): void => {
      clearTimeout(timer);
      for (const signal of signals) signal.removeEventListener("abort", cancelled);
    };
    return { stop: controller.signal, release };
  }
}

function notConfirmed(wasAsked: boolean): CallError {
  const [message, hint] = wasAsked
    ? ["The user has not confirmed the program's writes.", "Do not try again unless the user asks."]
    : [
        "The program's writes need the user's confirmation, and this client cannot ask for it.",
        "Use a client that supports MCP elicitation, or remove confirm from the config.",
      ];
  return new CallError({ code: "denied", origin: "policy", message, hint: `Nothing was written. ${hint}` });
}
