import type { Effect, Operation } from "../../catalog/operation.js";
import { CallError } from "../../contract/call-error.js";
import type { CallOptions } from "../../contract/call-options.js";
import { factoryOption } from "../../safety/guards/factory-options.js";
import { writingFileMode } from "../../safety/guards/file-modes.js";
import { oversized } from "../../safety/guards/input-size.js";
import { plumbingInOpenObject } from "../../safety/guards/open-objects.js";
import { hostEscape } from "../../safety/guards/raw-routes.js";
import type { Refusal } from "../../safety/guards/refusal.js";
import { routeEscape } from "../../safety/guards/route-values.js";
import { findMarker, REDACTED } from "../../safety/redaction/marker.js";
import type { Plan } from "./plan.js";

const LONGEST_OPTION = 4000;

/** Before any other work, so that a huge request is refused quickly. */
export function guardSize(operation: string, args: unknown, { select = "" }: CallOptions): void {
  const long = Object.entries({ operation, select }).find(([, text]) => text.length > LONGEST_OPTION)?.[0];
  refuse(
    long ? { path: [long], reason: `it is longer than ${LONGEST_OPTION} characters` } : oversized(args),
    "Send less in one call.",
  );
}

/** Arguments that have the right types and would still do something other than what the operation says. */
export function guardArguments(
  plan: Plan,
  operation: Operation,
  { effect, remote, mayWrite }: { effect: Effect; remote: boolean; mayWrite: boolean },
): void {
  if (effect !== "read") {
    const path = findMarker(plan.arguments);
    const reason = `it holds ${REDACTED}, which would overwrite the real secret`;
    refuse(path && { path, reason }, "Leave that field out, or patch only the fields that change.");
  }
  const forms = plan.steps.flatMap((step) => ("call" in step ? [step.call] : []));
  const [factory, next] = forms;
  if (effect === "read" && factory && next && operation.client === undefined && !operation.sync)
    refuse(factoryOption(factory, plan.arguments), "Leave it out.");
  if (effect === "read" && !remote) refuse(writingFileMode(plan.arguments), "Leave it out.");
  if (!remote || operation.database) return;
  refuse(
    plumbingInOpenObject(forms, plan.arguments, effect === "read"),
    "Only the operator can set that, in the SDK's options.",
  );
  // What `allow_mutating` covers takes only a path. Any other read may name the client's own host, which the wire checks.
  if ((effect !== "read" || mayWrite) && operation.routedBy !== undefined && operation.client !== undefined)
    refuse(hostEscape(plan.arguments, operation.routedBy), "Give a path, such as /users.");
  // A synchronous method can still be the last link of a chain that has made requests.
  if (!operation.sync || forms.length > 1)
    refuse(routeEscape(forms, plan.arguments, operation.http), "Give the plain name or id.");
}

function refuse(refusal: Refusal | undefined, advice: string): void {
  if (!refusal) return;
  const message = `${refusal.path.join(".").slice(0, 200) || "arguments"}: ${refusal.reason}`;
  throw new CallError({ code: "invalid_arguments", origin: "arguments", message, hint: `Nothing was sent. ${advice}` });
}
