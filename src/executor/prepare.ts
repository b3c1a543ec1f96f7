import type { ClientSpec, Operation } from "../catalog/operation.js";
import { CallError } from "../contract/call-error.js";
import type { Verdict } from "../safety/policy.js";
import { guardArguments } from "./arguments/guards.js";
import { type Plan, planCall } from "./arguments/plan.js";
import type { Located, ServedSdk } from "./served-sdk.js";

/** A call that policy permits and whose arguments are valid. Nothing after this reads the catalog. */
export interface PreparedCall {
  sdk: ServedSdk;
  operation: Operation;
  verdict: Verdict;
  client?: ClientSpec;
  plan: Plan;
}

/** Everything that can be decided without the SDK: policy first, then the arguments. */
export function prepare({ sdk, entry, position }: Located, args: unknown, readOnly: boolean): PreparedCall {
  const verdict = sdk.policy.verdict(entry);
  enforce(verdict, readOnly);
  const operation = sdk.catalog.operation(position);
  const fixed = sdk.policy.fixedArguments(entry);
  const { remote } = sdk.catalog.facts;
  const plan = planCall({ id: verdict.id, operation, shared: sdk.catalog.sharedType, fixed, remote }, args);
  guardArguments(plan, operation, { effect: verdict.effect, remote, mayWrite: sdk.policy.mayWrite(entry) });
  const client = sdk.catalog.facts.clients.find((spec) => spec.name === operation.client);
  return { sdk, operation, verdict, client, plan };
}

function enforce({ id, effect, basis, denial }: Verdict, readOnly: boolean): void {
  if (denial) throw denied(`${id} is denied because ${denial.reason}. ${basis}`, denial.remedy);
  if (readOnly && effect !== "read")
    throw denied(
      `${id} cannot be called as a read. ${basis}`,
      "Use call_write, or run_write for a program (--write in a terminal).",
    );
}

function denied(message: string, hint: string): CallError {
  return new CallError({ code: "denied", origin: "policy", message, hint });
}
