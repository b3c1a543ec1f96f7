import type { Result } from "../../contract/result.js";
import { isRecord } from "../../values/shapes.js";

const LONGEST_HINT = 440;
/** With less room than this, a field is left out rather than cut. */
const SMALLEST_SHARE = 24;
const SMALLEST_TWO_ENDS = 400;

const measured = new WeakMap<Result, string>();

/** A result as compact JSON. Measuring it has usually made that already. */
export function textOf(result: Result): string {
  return measured.get(result) ?? JSON.stringify(result);
}

/** What the hint says: how to get the rest, and another way to fit more in. */
export interface Hints {
  advice?: string;
  offer?: string;
}

/** What has been left out, in words. */
interface Cuts {
  notes: string[];
  /** A text whose end was never read must not seem to show it. */
  hasEnds: boolean;
}

/** Cuts a result's data, or a preview's arguments, until the whole is at most `maxChars` of JSON. */
export function fit(result: Result, maxChars: number, hints: Hints = {}): Result {
  if (result.images) {
    const { images, ...text } = result;
    return { ...fit(text, maxChars, hints), images };
  }
  const text = JSON.stringify(result);
  if (text.length <= maxChars) {
    measured.set(result, text);
    return result;
  }
  const key = result.dryRun ? "arguments" : "data";
  const frame = size({ ...result, [key]: null, truncated: { hint: "" } });
  const hintRoom = Math.min(LONGEST_HINT, Math.floor((maxChars - frame) / 2));
  const cuts: Cuts = { notes: [], hasEnds: !result.truncated };
  const kept = shrink(result[key], maxChars - frame - hintRoom, key, cuts);
  const { advice = adviceFor(result), offer } = hints;
  const parts = [advice, `Cut to ${maxChars} characters: ${cuts.notes.slice(0, 3).join("; ")}.`, offer];
  const hint = cutString(parts.filter(Boolean).join(" "), hintRoom + 2);
  return { ...result, [key]: kept, truncated: { hint } };
}

function adviceFor(result: Result): string {
  if (result.dryRun) return "Only this preview is cut.";
  if (result.truncated) return result.truncated.hint;
  const example = Array.isArray(result.data) ? "[].name or [10:20]" : "a field's name";
  return `Use select (${example}) or narrower arguments for the rest; do not repeat a write for it.`;
}

function shrink(value: unknown, room: number, path: string, cuts: Cuts): unknown {
  if (size(value) <= room) return value;
  if (Array.isArray(value)) return shrinkArray(value, room, path, cuts);
  if (isRecord(value)) return shrinkObject(value, room, path, cuts);
  if (typeof value !== "string") return value;
  if (path.endsWith(".base64")) {
    // Cut between groups of four and with no ellipsis, it can still be decoded.
    const length = Math.max(0, Math.floor((room - 2) / 4) * 4);
    cuts.notes.push(`${path} shows ${length} of ${value.length} characters`);
    return value.slice(0, length);
  }
  if (cuts.hasEnds && room >= SMALLEST_TWO_ENDS) return bothEnds(value, room, path, cuts);
  const kept = cutString(value, room);
  cuts.notes.push(`${path} shows ${kept.length - 1} of ${value.length} characters`);
  return kept;
}

/** The last line of a log is often the one that matters. */
function bothEnds(text: string, room: number, path: string, cuts: Cuts): string {
  const gap = (count: number): string => `\n…[${count} characters left out]…\n`;
  const half = Math.floor((room - size(gap(text.length))) / 2);
  const start = fitting(text.slice(0, half), half).join("");
  const tail = text.slice(-half).replace(/^[\udc00-\udfff]/, "");
  const end = fitting([...tail].reverse(), half)
    .reverse()
    .join("");
  const [from, to] = [start.length, text.length - end.length];
  const select = `${path.replace(/^\w+\.?/, "")}[${from}:${Math.min(to, from + Math.floor(room * 0.8))}]`;
  cuts.notes.push(`${path} shows both ends of ${text.length} characters (select ${select} goes on from the first)`);
  return start + gap(to - from) + end;
}

/** The first characters whose JSON takes at most `room`. */
function fitting(characters: Iterable<string>, room: number): string[] {
  const kept = [];
  let used = 0;
  for (const character of characters) {
    if ((used += size(character) - 2) > room) break;
    kept.push(character);
  }
  return kept;
}

/** Keeps whole items from the front. Only a first item that is too large by itself is cut. */
function shrinkArray(items: unknown[], room: number, path: string, cuts: Cuts): unknown[] {
  let count = 0;
  for (let used = 1; count < items.length && (used += size(items[count]) + 1) <= room;) count++;
  const cutsFirst = count === 0 && room >= SMALLEST_SHARE + 2;
  const shown = cutsFirst ? 1 : count;
  if (shown < items.length) cuts.notes.push(`${path} shows ${shown} of ${items.length} items`);
  return cutsFirst ? [shrink(items[0], room - 2, `${path}[0]`, cuts)] : items.slice(0, count);
}

/** Small fields stay whole, and the large ones share the room that is left. */
function shrinkObject(object: Record<string, unknown>, room: number, path: string, cuts: Cuts): unknown {
  const all = Object.entries(object).map(([key, value]) => ({ key, value, label: size(key) + 2, size: size(value) }));
  let least = 1;
  const fields = all.filter((field) => (least += field.label + Math.min(field.size, SMALLEST_SHARE)) <= room);
  if (fields.length < all.length) cuts.notes.push(`${path} shows ${fields.length} of ${all.length} keys`);

  let left = fields.reduce((rest, field) => rest - field.label, room - 1);
  for (const [done, field] of fields.toSorted((a, b) => a.size - b.size).entries()) {
    const share = Math.floor(left / (fields.length - done));
    if (field.size > share)
      field.value = shrink(
        field.value,
        share,
        `${path}.${/^[A-Za-z_]\w*$/.test(field.key) ? field.key : JSON.stringify(field.key)}`,
        cuts,
      );
    left -= field.size > share ? size(field.value) : field.size;
  }
  return Object.fromEntries(fields.map(({ key, value }) => [key, value]));
}

/** The longest beginning whose JSON, with an ellipsis, fits. */
function cutString(text: string, room: number): string {
  if (text.length <= room && size(text) <= room) return text;
  return `${fitting(text, room - size("…")).join("")}…`;
}

function size(value: unknown): number {
  return JSON.stringify(value ?? null).length;
}
