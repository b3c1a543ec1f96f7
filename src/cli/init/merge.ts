// Edits the text of a client's config in place, so that the user's other servers, comments and layout stay.
import { isDeepStrictEqual } from "node:util";
import { applyEdits, modify, parse, printParseErrorCode, type ParseError } from "jsonc-parser";
import * as toml from "smol-toml";
import { isRecord } from "../../values/shapes.js";

type Entry = Record<string, unknown>;

/** The keys that say how to reach a server. Of an older entry these go, and the rest, such as the user's `env`, stays. */
const ADDRESS_KEYS = ["type", "command", "args", "url", "httpUrl"];

export function mergeJson(text: string, key: string, name: string, entry: Entry): string {
  const errors: ParseError[] = [];
  const root: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true }) ?? {};
  const [error] = errors;
  if (error)
    throw new Error(
      `line ${text.slice(0, error.offset).split("\n").length} is not JSON (${printParseErrorCode(error.error)})`,
    );
  const old = existing(root, key, name);
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const formattingOptions = {
    insertSpaces: !indent.startsWith("\t"),
    tabSize: indent.length,
    eol: text.includes("\r\n") ? "\r\n" : "\n",
  };
  const set = (within: string, path: string[], value: unknown): string =>
    applyEdits(within, modify(within, [key, name, ...path], value, { formattingOptions }));
  const edited = old
    ? changes(old, entry).reduce((within, [path, value]) => set(within, path, value), text)
    : set(text, [], entry);
  return edited.endsWith("\n") ? edited : edited + formattingOptions.eol;
}

export function mergeToml(text: string, key: string, name: string, entry: Entry): string {
  const before = toml.parse(text);
  const merged = structuredClone(existing(before, key, name) ?? {});
  const changed = changes(merged, entry);
  if (changed.length === 0) return text;
  for (const [[first = "", second], value] of changed) {
    const inner = merged[first];
    if (value === undefined) delete merged[first];
    else if (second !== undefined && isRecord(inner)) inner[second] = value;
    else merged[first] = value;
  }

  const eol = text.includes("\r\n") ? "\r\n" : "\n";
  const isOurs = new RegExp(String.raw`^\s*\[\s*${key}\s*\.\s*["']?${name}["']?\s*[.\]]`);
  const section = toml
    .stringify({ [key]: { [name]: merged } })
    .trim()
    .split("\n");
  const lines: string[] = [];
  let inside = false;
  for (const line of text.split(/\r?\n/)) {
    if (/^\s*\[\[?[\w."' -]+\]\]?\s*(?:#.*)?$/.test(line)) inside = isOurs.test(line);
    if (inside) lines.push(...section.splice(0));
    const comment = /^(?:[^"'#]|"(?:[^"\\]|\\.)*"|'[^']*')*(#.*)$/.exec(line)?.[1];
    if (!inside || !line.trim()) lines.push(line);
    else if (comment) lines.push(comment);
  }
  const edited = [lines.join(eol).trimEnd(), section.join(eol)].filter(Boolean).join(eol + eol) + eol;

  const servers = before[key];
  const expected = { ...before, [key]: { ...(isRecord(servers) && servers), [name]: merged } };
  if (!isDeepStrictEqual(structuredClone(attempt(edited)), structuredClone(expected)))
    throw new Error(`its ${key} are written in a form that cannot be edited safely`);
  return edited;
}

function attempt(text: string): unknown {
  try {
    return toml.parse(text);
  } catch {
    return undefined;
  }
}

function existing(root: unknown, key: string, name: string): Entry | undefined {
  const servers = isRecord(root) ? (root[key] ?? {}) : undefined;
  if (!isRecord(servers))
    throw new Error(isRecord(root) ? `its "${key}" is not an object` : "it does not hold an object");
  const entry = servers[name];
  return isRecord(entry) ? entry : undefined;
}

/** What to set, by path; `undefined` removes. A variable or header that the user has written is never replaced. */
function changes(old: Entry, entry: Entry): [string[], unknown][] {
  const removed = ADDRESS_KEYS.filter((key) => key in old && !(key in entry)).map((key): [string[], unknown] => [
    [key],
    undefined,
  ]);
  const set = Object.entries(entry).flatMap(([key, value]): [string[], unknown][] => {
    const earlier = old[key];
    if (isRecord(earlier) && isRecord(value))
      return Object.entries(value).flatMap(([inner, item]) => (inner in earlier ? [] : [[[key, inner], item]]));
    const joined =
      !ADDRESS_KEYS.includes(key) && Array.isArray(earlier) && Array.isArray(value)
        ? [...new Set([earlier, value].flat())]
        : value;
    return isDeepStrictEqual(earlier, joined) ? [] : [[[key], joined]];
  });
  return [...removed, ...set];
}
