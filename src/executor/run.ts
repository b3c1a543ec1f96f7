import type { Settings } from "../config/settings.js";
import { CallError } from "../contract/call-error.js";
import type { CallOptions } from "../contract/call-options.js";
import type { Result, ResultError } from "../contract/result.js";
import { Drain, type Position } from "../pagination/drain.js";
import type { Target } from "../sources/source.js";
import { receive } from "./answers/receive.js";
import { explainFailure } from "./failures/explain-failure.js";
import { wholeList } from "./lists/cut-list.js";
import type { PreparedCall } from "./prepare.js";
import { withDeadline } from "./sending/deadline.js";

interface Outcome {
  result: Result;
  /** Where the result is a part of a list. */
  drain?: Drain;
}

/** All that touches the SDK, under one deadline. A failure keeps what had been read of a list. */
export async function run(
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
