import type { Json } from "../../catalog/schema.js";
import { CallError } from "../../contract/call-error.js";
import { cursorKey } from "../../pagination/cursor-key.js";
import { BadCursor, readCursor, writeCursor } from "../../pagination/cursor.js";
import type { Position } from "../../pagination/drain.js";
import { toJson } from "../answers/to-json.js";
import { spelledAs } from "../arguments/natives.js";
import type { PreparedCall } from "../prepare.js";

export type CursorFor = (position: Position) => string;

/** Absent for a write, which is never sent again for the rest of its answer. */
export function cursorsOf(call: PreparedCall, cacheDir: string): CursorFor | undefined {
  if (call.verdict.effect !== "read") return undefined;
  return (position) => writeCursor(position, identity(call), cursorKey(cacheDir));
}

export function positionIn(cursor: string, call: PreparedCall, cacheDir: string): Position {
  const { id, effect } = call.verdict;
  if (effect !== "read") throw refused(`${id} is a write, and a write is never repeated to get a page`);
  try {
    return readCursor(cursor.trim(), identity(call), cursorKey(cacheDir));
  } catch (error) {
    throw error instanceof BadCursor ? refused(`it ${error.message}`) : error;
  }
}

function identity({ verdict, plan }: PreparedCall): Json {
  return [verdict.id, toJson(plan.arguments, spelledAs)];
}

function refused(reason: string): CallError {
  return new CallError({
    code: "invalid_arguments",
    origin: "arguments",
    message: `The cursor is refused: ${reason}.`,
    hint: "Nothing was sent. Give page.nextCursor exactly, with the same operation and arguments, or start with none.",
  });
}
