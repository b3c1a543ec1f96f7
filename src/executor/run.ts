import type { Settings } from "../config/settings.js";
import { CallError } from "../contract/call-error.js";
import type { CallOptions } from "../contract/call-options.js";
import type { Result, ResultError } from "../contract/result.js";
import { Drain, type Position } from "../pagination/drain.js";
import type { Target } from "../sources/source.js";
import { outsideWire } from "../wire/scope.js";
import type { Ticket } from "../wire/ticket.js";
import { receive } from "./answers/receive.js";
import { explainFailure } from "./failures/explain-failure.js";
import { wholeList } from "./lists/cut-list.js";
import type { PreparedCall } from "./prepare.js";
import { withDeadline } from "./sending/deadline.js";
import { guardedCall, requireSeen } from "./sending/guarded.js";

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
  let ticket: Ticket | undefined;
  const explain = (error: unknown): ResultError =>
    error instanceof CallError
      ? error.detail
      : explainFailure(error, { verdict, sent: ticket?.started ?? false, credential: target?.credential ?? {} });
  try {
    const received = await withDeadline(timeoutSeconds, options.signal, async (control) => {
      const { signal } = control;
      const progress = (message: string): void =>
        void (signal.aborted || outsideWire(() => options.onProgress?.(message)));
      const { clients, wire } = await sdk.connection();
      const ready = (target = await clients.target(client));
      return wire.follow(guardedCall(prepared), control, async (issued) => {
        ticket = issued;
        const call = { ...prepared, target: ready, signal, deadline, maxChars, progress, explain, ticket };
        const answer = await receive(call, wanted);
        requireSeen(call);
        return answer;
      });
    });
    return received instanceof Drain ? { result: wholeList(received), drain: received } : { result: received };
  } catch (error) {
    if (!drain?.advanced) return { result: { error: explain(error) } };
    return { result: { ...wholeList(drain), error: explain(error) }, drain };
  }
}
