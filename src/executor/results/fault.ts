import { isRecord, messageOf } from "../../config/shape.js";
import { parsedAs } from "../arguments/scalars.js";
import { property } from "../clients/find-export.js";

/** What an SDK's error says, whatever its shape. */
export interface Fault {
  message: string;
  status?: number;
  /** The system's code, where no answer came: `ECONNREFUSED`. */
  network?: string;
  /** Whether the same request may succeed if it is made again. */
  transient?: boolean;
  retryAfterMs?: number;
}

const LONGEST_MESSAGE = 2000;
const STATUS_PATHS = paths("status statusCode $metadata.httpStatusCode response.status response.statusCode code");
const BODY_PATHS = paths("response.data response.body body");
const NETWORK_CODE =
  /^(ECONN(REFUSED|RESET|ABORTED)|ENOTFOUND|EAI_AGAIN|ETIMEDOUT|EPIPE|E(HOST|NET)UNREACH|UND_ERR_\w+)$/;

export function readFault(error: unknown): Fault {
  const network = networkCode(error);
  const own = serviceMessage(error) ?? messageOf(error);
  const message = (network && !own.includes(network) ? `${own} (${network})` : own).slice(0, LONGEST_MESSAGE);
  // Some SDKs make up a 500 for a request that was never answered.
  if (network) return { message, network, transient: true };
  const status = STATUS_PATHS.map((path) => path.reduce(property, error)).find(isErrorStatus);
  return { message, status, transient: status === 429 || (status ?? 0) >= 500 };
}

/** The message in the response's body. An SDK's own message can be a dump of the response, headers and all. */
function serviceMessage(error: unknown): string | undefined {
  for (const path of BODY_PATHS) {
    const raw = path.reduce(property, error);
    const body = typeof raw === "string" ? parsedAs("object", raw) : raw;
    if (!isRecord(body)) continue;
    const said = [body.message, property(body.error, "message"), body.error_description, body.detail, body.error];
    const message = said.find((text) => typeof text === "string" && text);
    if (typeof message === "string") return message + details(body.errors);
  }
  return undefined;
}

function details(errors: unknown): string {
  try {
    return Array.isArray(errors) && errors.length > 0 ? `: ${JSON.stringify(errors)}` : "";
  } catch {
    return "";
  }
}

function networkCode(error: unknown, depth = 0): string | undefined {
  if (!isRecord(error) || depth > 4) return undefined;
  const code = error.code;
  if (typeof code === "string" && NETWORK_CODE.test(code)) return code;
  return networkCode(error.cause ?? error.original ?? error.detail, depth + 1);
}

function isErrorStatus(value: unknown): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= 300 && value <= 599;
}

function paths(list: string): string[][] {
  return list.split(" ").map((path) => path.split("."));
}
