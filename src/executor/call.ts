import type { Settings } from "../config/settings.js";
import { Drain, type Position } from "../pagination/drain.js";
import { isDryRun } from "../safety/dry-run.js";
import type { Redaction } from "../safety/redaction/redaction.js";
import { spelledAs } from "./arguments/natives.js";
import type { Trail } from "./audited.js";
import type { Target } from "./clients/clients.js";
import { confirm, needsConfirmation } from "./confirm.js";
import { cursorsOf, positionIn } from "./cursors.js";
import { withDeadline } from "./deadline.js";
import { guardSize } from "./guard.js";
import { cutList, wholeList } from "./list-result.js";
import { locate } from "./locate.js";
import { type PreparedCall, prepare } from "./prepare.js";
import { receive } from "./receive.js";
import { CallError, type CallOptions, type Result, type ResultError } from "./result.js";
import { explainFailure } from "./results/explain-failure.js";
import { fit } from "./results/fit.js";
import { redactResult } from "./results/redact.js";
import { applySelect, compileSelect } from "./results/select.js";
import { toJson } from "./results/to-json.js";
import type { Sdks } from "./sdks.js";

export interface CallRequest {
  operation: string;
  args: unknown;
  options: CallOptions & { readOnly?: boolean };
  trail: Trail;
}

/** The stages of a call, in order. Throws `CallError`. */
export async function call(
  sdks: Sdks,
  settings: Settings,
  redaction: Redaction,
  request: CallRequest,
): Promise<Result> {
  const { operation, args, options, trail } = request;
  guardSize(operation, args, options);
  const prepared = await sdks.repairing(async () => {
    const located = await locate(sdks, operation);
    const { id, effect } = located.sdk.policy.verdict(located.entry);
    Object.assign(trail, { id, effect, sdk: located.sdk.settings });
    return prepare(located, args, !!options.readOnly);
  });
  const { id, effect } = prepared.verdict;
  const { maxResponseChars: maxChars, cacheDir } = settings;
  const redact = (whole: Result): Result => redactResult(whole, redaction.of(prepared.sdk.settings), id);
  const compiled = options.select ? await compileSelect(options.select) : undefined;
  const start = options.cursor ? positionIn(options.cursor, prepared, cacheDir) : undefined;
  const tool = prepared.sdk.settings.tools?.find(({ name }) => name === prepared.operation.path);
  if (tool) await (await import("./custom/run-tools.js")).parsedInput(tool, prepared.plan.arguments);
  if (isDryRun(settings.dryRun, effect, options.dryRun)) return fit(redact(preview(prepared)), maxChars);
  if (needsConfirmation(prepared.sdk.settings.confirm ?? settings.confirm, effect)) {
    const sent = preview(prepared);
    await confirm({ id, effect, sent: sent.arguments, shown: redact(sent).arguments ?? {} }, options.confirm);
  }

  const { result: raw, drain } = await run(prepared, options, settings, start);
  // Before selecting and cutting: either could take a secret away from the name that gives it away.
  const result = redact(raw);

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
