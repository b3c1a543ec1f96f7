import type { Settings } from "../config/settings.js";
import { isDryRun } from "../safety/dry-run.js";
import { spelledAs } from "./arguments/natives.js";
import type { Target } from "./clients/clients.js";
import { withDeadline } from "./deadline.js";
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
  const select = options.select ? await compileSelect(options.select) : undefined;
  if (isDryRun(settings.dryRun, effect, options.dryRun)) return fit(preview(prepared), settings.maxResponseChars);

  const result = await run(prepared, options, settings.maxResponseChars);
  return fit(select ? applySelect(result, select, effect) : result, settings.maxResponseChars);
}

function preview({ verdict, plan }: PreparedCall): Result {
  const shown = Object.entries(plan.arguments).map(([name, value]) => [name, toJson(value, spelledAs)] as const);
  return { dryRun: true, operation: verdict.id, effect: verdict.effect, arguments: Object.fromEntries(shown) };
}

/** All that touches the SDK, under one deadline. */
async function run(prepared: PreparedCall, options: CallOptions, maxChars: number): Promise<Result> {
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
    return await withDeadline(timeoutSeconds, options.signal, async (signal) => {
      const progress = (message: string): void => void (signal.aborted || options.onProgress?.(message));
      target = await (await sdk.clients()).target(client);
      return receive({ ...prepared, target, signal, deadline, maxChars, progress, explain, onSend }, options);
    });
  } catch (error) {
    throw new CallError(explain(error));
  }
}
