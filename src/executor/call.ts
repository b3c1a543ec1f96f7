import type { Settings } from "../config/settings.js";
import { Drain, type Position } from "../pagination/drain.js";
import { isDryRun } from "../safety/dry-run.js";
import { spelledAs } from "./arguments/natives.js";
import type { Target } from "./clients/clients.js";
import { cursorsOf, positionIn } from "./cursors.js";
import { withDeadline } from "./deadline.js";
import { cutList, wholeList } from "./list-result.js";
import { locate } from "./locate.js";
import { type PreparedCall, prepare } from "./prepare.js";
import { receive } from "./receive.js";
import { CallError, type CallOptions, type Result, type ResultError } from "./result.js";
import { explainFailure } from "./results/explain-failure.js";
import { fit } from "./results/fit.js";
import { applySelect, compileSelect } from "./results/select.js";
import { toJson } from "./results/to-json.js";
import type { Sdks } from "./sdks.js";

export interface CallRequest {
  operation: string;
  args: unknown;
  options: CallOptions & { readOnly?: boolean };
}

/** The stages of a call, in order. Throws `CallError`. */
export async function call(sdks: Sdks, settings: Settings, { operation, args, options }: CallRequest): Promise<Result> {
  const prepared = await sdks.repairing(async () => prepare(await locate(sdks, operation), args, !!options.readOnly));
  const { effect } = prepared.verdict;
  const { maxResponseChars: maxChars, cacheDir } = settings;
  const compiled = options.select ? await compileSelect(options.select) : undefined;
  const start = options.cursor ? positionIn(options.cursor, prepared, cacheDir) : undefined;
  if (isDryRun(settings.dryRun, effect, options.dryRun)) return fit(preview(prepared), maxChars);

  // `result` is all that the SDK said, as JSON: data, rest and error. Only selecting and cutting follow.
  const { result, drain } = await run(prepared, options, settings, start);

  const select = (whole: Result): Result =>
    compiled && whole.data !== undefined ? applySelect(whole, compiled, effect) : whole;
  if (drain) return cutList(result, drain, { maxChars, select, cursorFor: cursorsOf(prepared, cacheDir) });
  return result.data === undefined && result.error ? result : fit(select(result), maxChars);
}

function preview({ verdict, plan }: PreparedCall): Result {
  const shown = Object.entries(plan.arguments).map(([name, value]) => [name, toJson(value, spelledAs)] as const);
  return { dryRun: true, operation: verdict.id, effect: verdict.effect, arguments: Object.fromEntries(shown) };
}

interface Outcome {
  result: Result;
  /** Where the result is a part of a list. */
  drain?: Drain;
}

/** All that touches the SDK, under one deadline. A failure keeps what had been read of a list. */
async function run(
  prepared: PreparedCall,
  options: CallOptions,
  settings: Settings,
  start?: Position,
): Promise<Outcome> {
  const { maxResponseChars: maxChars, maxPaginationItems: mostItems } = settings;
  let drain: Drain | undefined;
  const onDrain = (started: Drain): void => void (drain = started);
  const wanted = { limit: options.limit, mostItems, start, selects: !!options.select, onDrain };
  const { sdk, client, verdict } = prepared;
  const { timeoutSeconds } = sdk.settings;
  const deadline = performance.now() + timeoutSeconds * 1000;
  let target: Target | undefined;
  let sent = false;
  const onSend = (): void => void (sent = true);
  const explain = (error: unknown): ResultError =>
    error instanceof CallError
      ? error.detail
      : explainFailure(error, { verdict, sent, credential: target?.credential ?? {} });
  try {
    const received = await withDeadline(timeoutSeconds, options.signal, async (signal) => {
      const progress = (message: string): void => void (signal.aborted || options.onProgress?.(message));
      target = await (await sdk.clients()).target(client);
      return receive({ ...prepared, target, signal, deadline, maxChars, progress, explain, onSend }, wanted);
    });
    return received instanceof Drain ? { result: wholeList(received), drain: received } : { result: received };
  } catch (error) {
    if (!drain?.advanced) return { result: { error: explain(error) } };
    return { result: { ...wholeList(drain), error: explain(error) }, drain };
  }
}
