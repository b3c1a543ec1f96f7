import type { Verdict } from "../../safety/policy.js";
import type { CredentialReport } from "../clients/build-client.js";
import { Interrupted } from "../deadline.js";
import type { ResultError } from "../result.js";
import { type Fault, readFault } from "./fault.js";

export interface Circumstances {
  verdict: Verdict;
  /** Whether a method of the SDK was called. */
  sent: boolean;
  credential: CredentialReport;
}

const NEVER_CONNECTED = [
  "ECONNREFUSED",
  "ENOTFOUND",
  "EAI_AGAIN",
  "EHOSTUNREACH",
  "ENETUNREACH",
  "UND_ERR_CONNECT_TIMEOUT",
];
const CHECK_FIRST = "The write may have happened. Check with a read before sending it again.";

/** Turns whatever a call threw into one of the result's error codes, with the agent's next step. */
export function explainFailure(error: unknown, { verdict, sent, credential }: Circumstances): ResultError {
  const mayHaveWritten = sent && verdict.effect !== "read";
  if (error instanceof Interrupted) {
    const message = `${verdict.id} ${error.message}.`;
    if (mayHaveWritten) return { code: "outcome_unknown", origin: "server", message, hint: CHECK_FIRST };
    return { code: "timeout", origin: "server", message, hint: "Try again, ask for less, or raise timeout_seconds." };
  }
  const fault = readFault(error);
  const { message, status, network } = fault;
  if (network && mayHaveWritten && !NEVER_CONNECTED.includes(network)) {
    return { code: "outcome_unknown", origin: "sdk", message, hint: CHECK_FIRST };
  }
  const { code, hint } = classify(fault, credential, mayHaveWritten);
  return { code, message, ...(hint && { hint }), origin: "sdk", ...(status && { status }) };
}

function classify(
  { message, status, network }: Fault,
  { source, missing }: CredentialReport,
  mayHaveWritten: boolean,
): Pick<ResultError, "code" | "hint"> {
  if (network) return { code: "sdk_error", hint: "The service did not answer. Check its address and that it is up." };
  if (status === 429 || (status === 403 && /rate limit/i.test(message))) {
    return { code: "rate_limited", hint: sentences("Wait before calling again.", missing) };
  }
  const credential = source ? `The credential from ${source}` : "The credential";
  if (status === 401) return { code: "auth", hint: missing ?? `${credential} was not accepted. Check or renew it.` };
  if (status === 403) return { code: "auth", hint: missing ?? `${credential} lacks permission for this.` };
  if (status === 404 || status === 410) {
    return {
      code: "not_found",
      hint: sentences("Check the names and ids, and that the credential can see them.", missing),
    };
  }
  if (status === undefined) {
    const wantsCredential = missing && /auth|token|api.?key|credential|username|password/i.test(message);
    return wantsCredential ? { code: "auth", hint: missing } : { code: "sdk_error" };
  }
  if (status < 500)
    return { code: "sdk_error", hint: "The service turned the request down. Correct it as the message says." };
  return { code: "sdk_error", hint: mayHaveWritten ? CHECK_FIRST : "The service failed. Try again later." };
}

function sentences(first: string, second: string | undefined): string {
  return second ? `${first} ${second}` : first;
}
