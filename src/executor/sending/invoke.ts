import type { Form } from "../../catalog/operation.js";
import { CallError } from "../../contract/call-error.js";
import { findExport } from "../../values/find-export.js";
import { type Callable, isCallable, property } from "../../values/members.js";
import { type NodeCallback, viaCallback } from "../../values/via-callback.js";
import { keepOutOfResults } from "../answers/instances.js";
import { answersByCallback, bindParameters } from "../arguments/bind-parameters.js";
import { partCalls } from "../arguments/parts.js";
import type { Plan } from "../arguments/plan.js";
import type { RunningCall } from "../running-call.js";

interface Place {
  owner: unknown;
  value: unknown;
}

/**
 * Runs the steps once. What the last method returned is boxed rather than awaited, because it can be an iterator as
 * well as a promise.
 */
export async function invoke(call: RunningCall, plan: Plan = call.plan): Promise<{ returned: unknown }> {
  const { steps } = plan;
  keepOutOfResults(call.target.client);
  const leading = call.operation.client === undefined ? steps.findIndex((step) => "call" in step) : 0;
  const exportPath = steps.slice(0, leading).flatMap((step) => ("get" in step ? [step.get] : []));
  let place: Place | undefined =
    call.operation.client === undefined
      ? findExport(call.target.module, exportPath)
      : { owner: undefined, value: call.target.client };

  for (const step of steps.slice(leading)) {
    if ("get" in step) {
      const owner: unknown = place?.value;
      const plugin = step === steps.at(-2) ? call.target.plugin : undefined;
      const about = { module: call.target.module, cut: () => undefined, ...call.answer };
      const read = (): unknown => plugin?.methodFor?.(owner, step.get, about) ?? property(owner, step.get);
      place = { owner, value: step.fetches ? read : read() };
      continue;
    }
    if (!place || !isCallable(place.value)) throw absent(call);
    const isLast = step === steps.at(-1);
    const { returned } = await callMethod(call, plan, step.call, place.value.bind(place.owner), isLast);
    if (isLast) return { returned };
    // Only a real promise: a query builder is thenable too, and awaiting it would run it half built.
    place = { owner: undefined, value: returned instanceof Promise ? await returned : returned };
  }
  throw absent(call);
}

/** A callback's answer is awaited here; anything else is handed on as it came. */
async function callMethod(
  call: RunningCall,
  plan: Plan,
  form: Form,
  method: Callable,
  isLast: boolean,
): Promise<{ returned: unknown }> {
  const { signal, target, operation, verdict } = call;
  const start = async (callback?: NodeCallback): Promise<{ returned: unknown }> => {
    let parameters = bindParameters(form, plan.arguments, { signal, callback });
    if (isLast && target.plugin?.adjustCall) {
      const { client, module } = target;
      const about = { path: operation.path, effect: verdict.effect, arguments: plan.arguments };
      parameters = await target.plugin.adjustCall({ ...about, parameters, client, module, signal });
    }
    const parts = isLast ? partCalls(operation.builder, plan.arguments) : [];
    // The caller has been told that this call is over, so nothing more may be sent.
    signal.throwIfAborted();
    call.ticket.start(target.sessions);
    let returned = method(...parameters);
    for (const part of parts) {
      const link = property(returned, part.method);
      if (!isCallable(link)) throw absentPart(call, part.method);
      returned = link.apply(returned, bindParameters(part.form, part.arguments, { signal })) ?? returned;
    }
    return { returned };
  };
  if (!answersByCallback(form)) return start();
  const answer = viaCallback(async (callback) => {
    const { returned } = await start(callback);
    if (returned instanceof Promise) await returned;
  });
  return { returned: await answer };
}

function absentPart({ verdict }: RunningCall, method: string): CallError {
  return new CallError({
    code: "invalid_arguments",
    origin: "arguments",
    message: `The builder of ${verdict.id} has no ${method} after the other parts that were given.`,
    hint: "It was not run. Leave out one of those parts.",
  });
}

function absent({ verdict }: RunningCall): CallError {
  return new CallError({
    code: "sdk_error",
    origin: "sdk",
    message: `The SDK's types declare ${verdict.id}, but the installed code has no such function.`,
    hint: "Check that the package and its types have the same version, or use another operation.",
  });
}
