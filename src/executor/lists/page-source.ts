import type { Operation } from "../../catalog/operation.js";
import { CallError } from "../../contract/call-error.js";
import { type Input, inputsOf, nameAt } from "../../pagination/inputs.js";
import { digest } from "../../pagination/digest.js";
import { TOKEN_ARGUMENT } from "../../pagination/names.js";
import { type Changes, QUERY, SEQUEL } from "../../pagination/page.js";
import type { Answer, Source } from "../../pagination/source.js";
import { valueAt } from "../../pagination/values.js";
import type { Outgoing } from "../../wire/request.js";
import type { Carried } from "../../wire/ticket.js";
import { unwrap } from "../answers/envelope.js";
import { toJson } from "../answers/to-json.js";
import { changePlan } from "../arguments/change-plan.js";
import { readFault } from "../failures/fault.js";
import { paced } from "../limits/pace.js";
import type { RunningCall } from "../running-call.js";
import { send } from "../sending/send.js";
import { sequelOf } from "./sequel.js";

const inputsByOperation = new WeakMap<Operation, Input[]>();

/** A running call, as paging sees it. */
export function pageSource(call: RunningCall): Source {
  const { operation, plan, sdk, signal, verdict } = call;
  return {
    method: operation.path.slice(operation.path.lastIndexOf(".") + 1),
    get sync() {
      return isSync(call);
    },
    repeatable: verdict.effect === "read",
    arguments: plan.arguments,
    module: call.target.module,
    signal,
    inputs() {
      const inputs = inputsByOperation.get(operation) ?? inputsOf(operation.steps, sdk.catalog.sharedType);
      inputsByOperation.set(operation, inputs);
      return inputs;
    },
    isFixed: (path) => valueAt(Object.fromEntries(sdk.policy.fixedArguments(operation)), path) !== undefined,
    request: (changes, twin) => request(call, changes, twin),
    hasSequel: () => sequelOf(call) !== undefined,
    complaintIn(error) {
      if (error instanceof CallError || signal.aborted) return undefined;
      const { status, message } = readFault(error);
      return status === 400 || status === 422 ? message : undefined;
    },
    objectsTo(error, argument) {
      if (error instanceof CallError || signal.aborted) return false;
      const { status, message } = readFault(error);
      const name = argument.slice(argument.lastIndexOf(".") + 1);
      return status === 400 || status === 422 || (status === undefined && message.includes(name));
    },
    paced: (work) => paced(call, work),
    json: toJson,
    progress: (message) => call.progress(message),
  };
}

/** A function whose types do not say what it returns passes for synchronous, until the wire sees it send a request. */
function isSync({ operation, ticket }: RunningCall): boolean {
  return operation.sync === true && !ticket.seen;
}

async function request(call: RunningCall, all: Changes, twin: string | undefined): Promise<Answer> {
  const { operation, plan, ticket } = call;
  const { [QUERY]: query, [SEQUEL]: token, ...changes } = all;
  const sequel = token === undefined ? undefined : sequelOf(call)?.(token);
  if (token !== undefined && !sequel) throw lost("the operation that continues it is no longer permitted");
  const before = ticket.latest;
  const carried = (ticket.carried = typeof query === "string" ? carriedIn(query) : undefined);
  let whole: unknown;
  try {
    whole = await (sequel ? send({ ...call, ...sequel }) : send(call, changePlan(plan, operation, changes, twin)));
  } catch (error) {
    const isLater = Object.entries({ ...plan.arguments, ...all }).some(
      ([path, value]) => typeof value === "string" && (path in all || TOKEN_ARGUMENT.test(nameAt(path))),
    );
    if (isLater && !(error instanceof CallError) && readFault(error).status === 410)
      throw lost("its position has expired at the service", "Start again with no cursor: this one will not work.");
    throw error;
  } finally {
    ticket.carried = undefined;
  }
  if (carried && !carried.wasSent) throw lost("the SDK's request could not be given the next link's parameters");
  // What a synchronous function returns is never an HTTP response, whatever it looks like.
  if (isSync(call)) return { whole, payload: whole };
  const { request: sent, reply, signsIn } = (ticket.latest === before ? undefined : ticket.latest) ?? {};
  const seen =
    sent && reply && !signsIn
      ? { route: () => routeOf(sent), query: sent.query, carried: carried?.query, headers: reply.headers }
      : undefined;
  const { payload, headers } = unwrap(whole);
  return { whole, payload, headers: seen?.headers.has("link") ? seen.headers : headers, seen };
}

function carriedIn(text: string): Carried {
  const [route, query = ""] = text.split(" ");
  return { query, fits: (sent) => routeOf(sent) === route };
}

/** A path can hold a credential, and a cursor is not encrypted. */
function routeOf({ method, origin, path }: Outgoing): string {
  return digest([method, origin.key, path]);
}

function lost(reason: string, hint = "Narrow the request, so that one page holds the answer."): CallError {
  return new CallError({ code: "sdk_error", origin: "server", message: `The list cannot go on: ${reason}.`, hint });
}
