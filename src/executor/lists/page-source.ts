import type { Operation } from "../../catalog/operation.js";
import { CallError } from "../../contract/call-error.js";
import { type Input, inputsOf } from "../../pagination/inputs.js";
import type { Source } from "../../pagination/source.js";
import { valueAt } from "../../pagination/values.js";
import { unwrap } from "../answers/envelope.js";
import { toJson } from "../answers/to-json.js";
import { changePlan } from "../arguments/change-plan.js";
import { readFault } from "../failures/fault.js";
import { paced } from "../limits/pace.js";
import type { RunningCall } from "../running-call.js";
import { send } from "../sending/send.js";

const inputsByOperation = new WeakMap<Operation, Input[]>();

/** A running call, as paging sees it. */
export function pageSource(call: RunningCall): Source {
  const { operation, plan, sdk, signal, verdict } = call;
  return {
    method: operation.path.slice(operation.path.lastIndexOf(".") + 1),
    sync: operation.sync ?? false,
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
    async request(changes, twin) {
      const whole = await send(call, changePlan(plan, operation, changes, twin));
      // What a synchronous function returns is never an HTTP response, whatever it looks like.
      return { whole, ...(operation.sync ? { payload: whole } : unwrap(whole)) };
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
