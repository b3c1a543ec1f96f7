import { CallError } from "../contract/call-error.js";
import type { CallOptions } from "../contract/call-options.js";
import type { Result } from "../contract/result.js";
import { nearest } from "../text/did-you-mean.js";
import { spelledBoolean, spelledNumber } from "../text/spelling.js";
import { isRecord, messageOf } from "../values/shapes.js";

// Some clients send every input as a string, and others send null or "" for each one that they mean to leave out.

/** How the caller stops a call, hears how it is going and asks its user. */
export type Oversight = Pick<CallOptions, "signal" | "onProgress" | "confirm">;

export type Inputs = Record<string, unknown>;

export const CALL_OPTIONS = ["select", "limit", "cursor", "dryRun", "view"];

/** Runs a request, and answers with `{error}` if it throws. */
export async function answering(run: () => Promise<Result>): Promise<Result> {
  try {
    return await run();
  } catch (error) {
    if (error instanceof CallError) return { error: error.detail };
    return { error: { code: "sdk_error", message: messageOf(error), origin: "server" } };
  }
}

export function invalid(message: string, hint?: string): CallError {
  return new CallError({ code: "invalid_arguments", message, ...(hint && { hint }), origin: "arguments" });
}

export function refuseUnknown(inputs: Inputs, known: string[]): void {
  const key = Object.keys(inputs).find((name) => !known.includes(name));
  if (key === undefined) return;
  const [guess] = nearest(key, known, 1);
  const hint = [
    guess ? `Did you mean "${guess}"?` : `The inputs are ${known.join(", ")}.`,
    ...(known.includes("arguments") ? [`The operation's own arguments go inside "arguments".`] : []),
  ];
  throw invalid(`Unknown input ${shown(key)}.`, hint.join(" "));
}

export function textInput(inputs: Inputs, key: string): string | undefined {
  const value = inputs[key];
  if (isBlank(value)) return undefined;
  if (typeof value !== "string") throw mismatch(key, "a string", value);
  return value;
}

export function operationInput(inputs: Inputs): string {
  const operation = textInput(inputs, "operation")?.trim();
  if (!operation) throw invalid("operation: an operation's id is required.", "Find one with search_operations.");
  return operation;
}

export function countInput(inputs: Inputs, key: string): number | undefined {
  const value = inputs[key];
  if (isBlank(value)) return undefined;
  const count = spelledNumber(value);
  if (count === undefined || !Number.isSafeInteger(count) || count < 1) {
    throw mismatch(key, "a whole number, 1 or more", value);
  }
  return count;
}

export function objectInput(inputs: Inputs, key: string): Inputs {
  const value = inputs[key];
  if (isBlank(value)) return {};
  let parsed = value;
  try {
    if (typeof value === "string") parsed = JSON.parse(value);
  } catch {
    throw invalid(
      `${key}: expected a JSON object, but got text that is not valid JSON.`,
      'Write it as {"name": "value"}.',
    );
  }
  if (isRecord(parsed)) return parsed;
  if (parsed === null) return {};
  throw invalid(
    `${key}: expected a JSON object, but got ${kindOf(parsed)}.`,
    'Name each one, as in {"name": "value"}.',
  );
}

/** Reads the call options, whose names start with `prefix`. */
export function callOptions(inputs: Inputs, prefix = ""): CallOptions {
  const given = inputs[`${prefix}dryRun`] ?? undefined;
  const dryRun = spelledBoolean(given);
  // Taking an unreadable value for false would send the write that the caller meant to preview.
  if (given !== undefined && dryRun === undefined) throw mismatch(`${prefix}dryRun`, "true or false", given);
  return {
    select: textInput(inputs, `${prefix}select`),
    limit: countInput(inputs, `${prefix}limit`),
    cursor: textInput(inputs, `${prefix}cursor`),
    dryRun,
    view: viewInput(inputs, `${prefix}view`),
  };
}

export function viewInput(inputs: Inputs, key: string): CallOptions["view"] {
  const view = textInput(inputs, key)?.trim().toLowerCase();
  if (view === undefined || view === "full" || view === "brief") return view;
  throw mismatch(key, "full or brief", inputs[key]);
}

function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === "";
}

function mismatch(key: string, expected: string, value: unknown): CallError {
  return invalid(`${key}: expected ${expected}, but got ${shown(value)}.`);
}

function shown(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 60));
  return typeof value === "number" || typeof value === "boolean" ? String(value) : kindOf(value);
}

function kindOf(value: unknown): string {
  return Array.isArray(value) ? "an array" : typeof value === "object" ? "an object" : `a ${typeof value}`;
}
