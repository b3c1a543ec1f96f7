import { CallError } from "../contract/call-error.js";
import type { Result, ResultError } from "../contract/result.js";
import { Drain } from "../pagination/drain.js";
import type { Target } from "../sources/source.js";
import { outsideWire } from "../wire/scope.js";
import type { Ticket } from "../wire/ticket.js";
import { type Wanted, receive } from "./answers/receive.js";
import type { EngineCallOptions, Trail } from "./engine-call.js";
import { explainFailure } from "./failures/explain-failure.js";
import { wholeList } from "./lists/cut-list.js";
import { withNotice } from "./output/notice.js";
import type { PreparedCall } from "./prepare.js";
import { withDeadline } from "./sending/deadline.js";
import { guardedCall, requireSeen } from "./sending/guarded.js";

/** Each page of a list may bring one. */
const MOST_NOTICES = 3;

interface Outcome {
  result: Result;
  /** Where the result is a part of a list. */
  drain?: Drain;
  /** Where its requests went. */
  apiOrigins: string[];
}

/** All that touches the SDK, under one deadline. A failure keeps what had been read of a list. */
export async function run(
  prepared: PreparedCall,
  options: EngineCallOptions,
  { maxChars, trail, ...bounds }: Pick<Wanted, "start" | "isBrief" | "mostItems"> & { maxChars: number; trail: Trail },
): Promise<Outcome> {
  let drain: Drain | undefined;
  const onDrain = (started: Drain): void => void (drain = started);
  const wanted = { ...bounds, limit: options.limit, isWhole: options.whole, selects: !!options.select, onDrain };
  const { sdk, client, verdict } = prepared;
  const { database } = prepared.operation;
  const notes: Pick<Result, "truncated"> = {};
  const cut = (hint: string): void => void (notes.truncated = { hint });
  const bounded = { limit: verdict.effect === "read" ? undefined : options.limit, cut };
  const { timeoutSeconds } = sdk.settings;
  const deadline = performance.now() + timeoutSeconds * 1000;
  let target: Target | undefined;
  let ticket: Ticket | undefined;
  trail.isWriting = () =>
    verdict.effect !== "read" &&
    !!ticket &&
    (sdk.catalog.facts.heldBy === "wire" && !database ? ticket.writes.length > 0 : ticket.started);
  const apiOrigins: string[] = [];
  const explain = (error: unknown): ResultError =>
    error instanceof CallError
      ? error.detail
      : explainFailure(error, { verdict, sent: ticket?.started ?? false, credential: target?.credential ?? {} });
  const noted = (result: Result): Result =>
    withNotice({ ...result, ...notes }, [...(ticket?.notices ?? [])].slice(0, MOST_NOTICES).join(" "));
  try {
    const received = await withDeadline(timeoutSeconds, options.signal, async (control) => {
      const { signal } = control;
      const progress = (message: string): void =>
        void (signal.aborted || outsideWire(() => options.onProgress?.(message)));
      const { clients, wire } = await sdk.connection();
      const ready = (target = await ((database && clients.database?.(database, client)) || clients.target(client)));
      signal.throwIfAborted();
      ready.admit?.(verdict.id, prepared.plan.arguments);
      return wire.follow(guardedCall(prepared), control, async (issued) => {
        ticket = issued;
        const call = {
          ...prepared,
          target: ready,
          signal,
          deadline,
          maxChars,
          progress,
          explain,
          ticket,
          answer: bounded,
        };
        const answer = await receive(call, wanted);
        const origin = issued.latest?.request.origin;
        if (origin) apiOrigins.push(`http://${origin.host}`, `https://${origin.host}`);
        requireSeen(call);
        return answer;
      });
    });
    if (received instanceof Drain) return { result: noted(wholeList(received)), drain: received, apiOrigins };
    return { result: noted(received), apiOrigins };
  } catch (error) {
    if (!drain?.advanced) return { result: { error: explain(error) }, apiOrigins };
    return { result: { ...noted(wholeList(drain)), error: explain(error) }, drain, apiOrigins };
  }
}
