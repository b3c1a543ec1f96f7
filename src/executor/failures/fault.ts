import { STATUS_CODES } from "node:http";
import { property } from "../../values/members.js";
import { isRecord, messageOf } from "../../values/shapes.js";
import { isPlainObject } from "../../values/shapes.js";
import { toJson } from "../answers/to-json.js";
import { parsedAs } from "../arguments/scalars.js";
import * as kinds from "./fault-kinds.js";
import type { FaultKind } from "./fault-kinds.js";
import { isMarkedRetryable, retryAfterMs } from "./retry-after.js";
import { replySeen } from "./seen-reply.js";

/** What an SDK's error says, whatever its shape. */
export interface Fault {
  message: string;
  kind?: FaultKind;
  status?: number;
  /** The service's or the system's own name for it: `NoSuchKey`, `ECONNREFUSED`. */
  reason?: string;
  retryAfterMs?: number;
  /** The SDK's own retries would have covered it, whatever its kind. */
  retryable?: boolean;
}

type Layer = Record<string, unknown>;

/** Where SDKs put the response, its body, and the error beneath their own. */
const INNER = "response $response $metadata data body error cause original originalError detail raw message".split(" ");
const MESSAGE_FIELDS = "message Message error_message errorMessage error_description detail error".split(" ");
const MOST_LAYERS = 16;
/** A longer body is a page or a dump rather than a message. */
const LONGEST_BODY = 100_000;
const TRANSIENT: (FaultKind | undefined)[] = ["unreachable", "lost", "timed out", "throttled", "unwell"];

/** Whether the same request may succeed if it is made again. */
export function isTransient({ kind, reason = "", retryable }: Fault): boolean {
  if (retryable) return true;
  return TRANSIENT.includes(kind) && !(kind === "unreachable" && /CERT|UNABLE_TO|ENOTFOUND/.test(reason));
}

export function readFault(thrown: unknown): Fault {
  try {
    const error = unpacked(thrown) ?? thrown;
    const seen = isRecord(thrown) ? replySeen.get(thrown) : undefined;
    const layers = layersOf(error);
    if (seen) layers.push({ headers: Object.fromEntries(seen.headers) });
    return { ...faultOf(error, layers, seen?.status), retryable: isMarkedRetryable(layers) };
  } catch {
    return { message: "The SDK threw an error that cannot be read." };
  }
}

function faultOf(error: unknown, layers: Layer[], seenStatus?: number): Fault {
  const codes = texts(layers, ["code", "errno"]);
  const said = serviceMessage(error, layers);
  for (const reason of codes) {
    const kind = lookUp(kinds.BY_SYSTEM_CODE, [reason]);
    // After a whole answer, an SDK that speaks of the connection has only failed to parse it.
    if (!kind || seenStatus) continue;
    // "fetch failed" has its cause beneath it.
    const [cause = reason] = texts(
      layers.filter(({ code }) => code === reason),
      ["message"],
    );
    const told = said === "fetch failed" && !cause.includes(reason) ? cause : said;
    const message = told?.includes(reason) ? told : `${told ?? "The request failed"} (${reason})`;
    const neverConnected = layers.some((layer) => layer.syscall === "connect");
    return { message, kind: neverConnected ? "unreachable" : kind, reason };
  }

  const status = seenStatus ?? statusOf(layers);
  const message =
    said ??
    (status && (statusOf(layers) || !isRecord(error) || error instanceof Error)
      ? `${status} ${STATUS_CODES[status] ?? ""}`.trim()
      : dump(error));
  const reasons = texts(layers, ["Code", "code", "errorCode", "error_code", "reason", "error"]).filter((one) =>
    /^[\w.]+$/.test(one),
  );
  const names = [...reasons, ...texts(layers, ["name", "type"]), ...layers.map(className)];
  const wait = retryAfterMs(layers);
  const sqlState = layers.find((layer) => layer.severity ?? layer.sqlState);
  const kind = sqlState
    ? lookUp(kinds.BY_SQL_STATE, texts([sqlState], ["sqlState", "code"]).slice(0, 1))
    : kindOf(status, names, message, wait);
  return { message, kind, status, reason: reasons[0], retryAfterMs: wait };
}

function kindOf(status: number | undefined, names: string[], message: string, wait?: number): FaultKind | undefined {
  const letters = names.map((name) => name.toLowerCase().replace(/[^a-z]/g, ""));
  const named = lookUp(kinds.BY_NAME, letters);
  if (status === undefined) return named ?? lookUp(kinds.BY_MESSAGE, [message]);
  if (named === "out of quota" || named === "throttled") return named;
  if (status === 403 && (wait !== undefined || /rate limit/i.test(message))) return "throttled";
  // Some services answer 400 to everything, and tell the cases apart by name.
  const isAnswer = named === "unauthenticated" || named === "forbidden" || named === "missing";
  return status === 400 && isAnswer ? named : kinds.kindOfStatus(status);
}

/** JSON text as its object. Other short text gives `undefined`. */
function unpacked(value: unknown): unknown {
  return typeof value === "string" && value.length < LONGEST_BODY ? parsedAs("object", value) : value;
}

/** The error and the objects inside it, outermost first. */
function layersOf(error: unknown): Layer[] {
  const layers = isRecord(error) ? [error] : [];
  for (const layer of layers) {
    const inside = [...INNER.map((key) => layer[key]), property(layer.errors, 0)];
    for (const raw of inside) {
      const inner = unpacked(raw);
      if (isRecord(inner) && !layers.includes(inner) && layers.length < MOST_LAYERS) layers.push(inner);
    }
  }
  return layers;
}

function statusOf(layers: Layer[]): number | undefined {
  const numbers = layers.flatMap((one) => [
    one.status,
    one.statusCode,
    one.httpStatusCode,
    one.httpStatus,
    one.networkStatusCode,
    one.code,
  ]);
  const http = numbers.find(isErrorStatus);
  const grpc = layers.find((layer) => typeof layer.details === "string" && "metadata" in layer)?.code;
  return http ?? (typeof grpc === "number" && grpc > 0 ? kinds.GRPC_STATUSES[grpc] : undefined);
}

/** The message in the response's body comes first: an SDK's own can be a dump of the response, headers and all. */
function serviceMessage(error: unknown, layers: Layer[]): string | undefined {
  if (!isRecord(error)) return error === undefined || error === null ? undefined : messageOf(error);
  const bodies = layers.filter((layer) => layer !== error && isPlainObject(layer));
  for (const layer of [...bodies, ...layers]) {
    const [message] = texts([layer], MESSAGE_FIELDS);
    if (message === undefined) continue;
    // The HTTP library's words say nothing, and the body has the reason under a name of its own.
    const body = layer === error && /status code \d{3}$/.test(message) && property(error.response, "data");
    if (isPlainObject(body) && Object.keys(body).length > 0) return `${message}: ${dump(body)}`;
    if (!/^HTTP-Code: /.test(message)) return message + details(layer, message);
    return typeof layer.body === "string" && layer.body ? layer.body : undefined;
  }
  return texts(layers, ["body", "data"])[0];
}

function details(layer: Layer, message: string): string {
  const { errors, needed, detail, hint, response_metadata: metadata } = layer;
  const listed = [errors, property(metadata, "messages")].find((list) => Array.isArray(list) && list.length > 0);
  const notes = [typeof needed === "string" && `it needs ${needed}`, detail, hint, listed && dump(listed)];
  const news = notes.filter((note) => typeof note === "string" && note && !message.includes(note));
  return news.length > 0 ? `: ${news.join("; ")}` : "";
}

function dump(value: unknown): string {
  if (value === undefined || value === null) return "The SDK failed and gave no reason.";
  return value instanceof Error ? messageOf(value) : JSON.stringify(toJson(value));
}

function texts(layers: Layer[], keys: string[]): string[] {
  const values = layers.flatMap((layer) => keys.map((key) => layer[key]));
  return values.filter((value) => typeof value === "string").filter(Boolean);
}

function className(layer: Layer): string {
  return layer instanceof Error ? layer.constructor.name : "";
}

function lookUp(table: [RegExp, FaultKind][], words: string[]): FaultKind | undefined {
  return table.find(([pattern]) => words.some((word) => pattern.test(word)))?.[1];
}

function isErrorStatus(value: unknown): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= 300 && value <= 599;
}
