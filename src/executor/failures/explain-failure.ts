import type { ResultError } from "../../contract/result.js";
import type { Verdict } from "../../safety/policy.js";
import type { CredentialReport } from "../../sources/source.js";
import { cutText } from "../answers/content.js";
import { Interrupted } from "../sending/deadline.js";
import { PollFailed } from "../sending/poller.js";
import { type Fault, readFault } from "./fault.js";

export interface Circumstances {
  verdict: Verdict;
  /** Whether a method of the SDK was called. */
  sent: boolean;
  credential: CredentialReport;
}

/** Redaction shortens it further. */
const LONGEST_MESSAGE = 64_000;
const CHECK_FIRST = "The write may have happened. Check with a read before sending it again.";
const UNTRUSTED =
  "Nothing was sent. To trust the certificate, the operator names its issuer's PEM file in NODE_EXTRA_CA_CERTS.";
const ASK_FOR_LESS = "Try again, ask for less, or raise timeout_seconds.";

/** Turns whatever a call threw into one of the result's error codes, with the agent's next step. */
export function explainFailure(error: unknown, { verdict, sent, credential }: Circumstances): ResultError {
  const mayHaveWritten = sent && verdict.effect !== "read";
  if (error instanceof Interrupted) {
    const message = `${verdict.id} ${error.message}.`;
    if (mayHaveWritten) return { code: "outcome_unknown", origin: "server", message, hint: CHECK_FIRST };
    return { code: "timeout", origin: "server", message, hint: ASK_FOR_LESS };
  }
  const fault = readFault(error instanceof PollFailed ? error.cause : error);
  const { status, reason, retryAfterMs } = fault;
  const { code, hint } =
    mayHaveWritten && (error instanceof PollFailed || leavesOutcomeOpen(fault))
      ? { code: "outcome_unknown" as const, hint: CHECK_FIRST }
      : classify(fault, credential, mayHaveWritten);
  const waits = retryAfterMs !== undefined && (fault.kind === "throttled" || fault.kind === "unwell");
  return {
    code,
    message: cutText(fault.message, LONGEST_MESSAGE),
    hint,
    origin: "sdk",
    ...(status && { status }),
    ...(reason && { reason }),
    ...(waits && { retryAfterSeconds: Math.ceil(retryAfterMs / 1000) }),
  };
}

/** A gateway's error means that it lost touch with the service, which may have gone on. */
function leavesOutcomeOpen({ kind, status = 0 }: Fault): boolean {
  return kind === "lost" || kind === "timed out" || [502, 504, 520, 524].includes(status);
}

function classify(
  { kind, message, status, reason = "", retryAfterMs }: Fault,
  { source, missing }: CredentialReport,
  mayHaveWritten: boolean,
): Required<Pick<ResultError, "code" | "hint">> {
  const credential = source ? `The credential from ${source}` : "The credential";
  const tryAgain = retryAfterMs ? `Try again in ${Math.ceil(retryAfterMs / 1000)} s.` : "Try again later.";
  const orMissing = (hint: string): string => (missing ? `${hint} ${missing}` : hint);
  switch (kind) {
    case "unreachable":
      if (/SELF_SIGNED|^UNABLE_TO_/.test(reason)) return { code: "sdk_error", hint: UNTRUSTED };
      return { code: "sdk_error", hint: "No connection was made, so nothing was sent. Check the service's address." };
    case "lost":
      return { code: "sdk_error", hint: "The connection was lost. Check that the service is up, and try again." };
    case "timed out":
      return { code: "timeout", hint: ASK_FOR_LESS };
    case "throttled":
      return { code: "rate_limited", hint: orMissing(tryAgain) };
    case "out of quota":
      return { code: "rate_limited", hint: "The account's quota is used up. Trying again soon will not help." };
    case "unauthenticated":
      return { code: "auth", hint: missing ?? `${credential} was not accepted. Check or renew it.` };
    case "forbidden":
      return { code: "auth", hint: missing ?? `${credential} lacks permission for this.` };
    case "missing":
      return { code: "not_found", hint: orMissing("Check the names and ids, and that the credential can see them.") };
    case "conflict":
      return {
        code: "sdk_error",
        hint: mayHaveWritten
          ? "It exists already, or has changed. Read its current state first."
          : "It is not in a state to give this, or a condition in the arguments does not hold. The message says which.",
      };
    case "unwell":
      if (mayHaveWritten) return { code: "sdk_error", hint: CHECK_FIRST };
      return { code: status === 408 ? "timeout" : "sdk_error", hint: `The service failed. ${tryAgain}` };
    case "refused":
      return { code: "sdk_error", hint: "The service turned the request down. Correct it as the message says." };
    case undefined:
      if (missing && /auth|token|api.?key|credential|username|password/i.test(message)) {
        return { code: "auth", hint: missing };
      }
      return { code: "sdk_error", hint: "Check the arguments against the message and the operation's description." };
  }
}
