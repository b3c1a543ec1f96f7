import type { Result } from "../../contract/result.js";
import type { Log } from "../../log/log.js";
import type { AuditLog } from "../../safety/audit.js";
import { oversized } from "../../safety/guards/input-size.js";
import type { Redaction } from "../../safety/redaction/redaction.js";
import { messageOf } from "../../values/shapes.js";
import { toJson } from "../answers/to-json.js";
import type { Trail } from "../engine-call.js";
import { fit } from "../output/fit.js";

const LONGEST_ARGUMENTS = 20_000;

/** Runs a call and appends its line. A call is not started unless the line can be written. */
export async function audited(
  { audit, redaction, log }: { audit: AuditLog; redaction: Redaction; log: Log },
  { operation, args, trail }: { operation: string; args: unknown; trail: Trail },
  run: () => Promise<Result>,
): Promise<Result> {
  try {
    audit.check();
  } catch (error) {
    return {
      error: {
        code: "denied",
        origin: "server",
        message: messageOf(error),
        hint: "Nothing was sent. Tell the operator.",
      },
    };
  }
  const time = new Date();
  const result = await run();
  const { error } = result;
  // The client sends the call again with the user's answer, and that is the one to record.
  if (error?.reason === "awaiting_confirmation") return result;
  const redactor = redaction.of(trail.sdk);
  const id = trail.id ?? redactor.text(operation.slice(0, 4000)).slice(0, 200);
  const shown = oversized(args) ? "(too large)" : redactor.value(toJson(args), id);
  try {
    audit.record({
      time: time.toISOString(),
      operation: id,
      effect: trail.effect,
      outcome: error?.code ?? (result.dryRun ? "dry_run" : "ok"),
      status: error?.status,
      // A complaint about arguments quotes them without their names, so it cannot be redacted by name.
      message: error?.code === "invalid_arguments" ? undefined : error?.message,
      arguments: fit({ data: shown }, LONGEST_ARGUMENTS).data,
      durationMs: Date.now() - time.getTime(),
    });
  } catch (failure) {
    log.error(messageOf(failure));
  }
  return result;
}
