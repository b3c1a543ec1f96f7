import { createHash } from "node:crypto";
import { SEARCH_TOOL_NAMES } from "./search-tools.js";

const LONGEST_NAME = 48;
const LONGEST_PREFIX = 16;
const HASH_LENGTH = 8;

/**
 * A tool name for each operation's id. Give it every id, permitted or not, so that a change of policy renames nothing.
 * An id that is too long, or that flattens to the same name as another, ends in a hash of itself. `chosen` holds the
 * names that people have given.
 */
export function toolNames(ids: string[], chosen: Map<string, string>): Map<string, string> {
  const uses = new Map([...SEARCH_TOOL_NAMES, ...chosen.values()].map((name) => [name, 1]));
  for (const name of ids.map(flatten)) uses.set(name, (uses.get(name) ?? 0) + 1);
  return new Map(
    ids.map((id) => {
      const plain = flatten(id);
      return [id, chosen.get(id) ?? (plain.length <= LONGEST_NAME && uses.get(plain) === 1 ? plain : hashed(id))];
    }),
  );
}

/** Keeps the SDK's name and the end of the path, which say the most. */
function hashed(id: string): string {
  const [sdk = "", ...path] = id.split(".").map(flatten);
  const prefix = sdk.slice(0, LONGEST_PREFIX);
  const room = LONGEST_NAME - prefix.length - HASH_LENGTH - 2;
  while (path.length > 1 && path.join("_").length > room) path.shift();
  const hash = createHash("sha256").update(id).digest("hex").slice(0, HASH_LENGTH);
  return `${prefix}_${path.join("_").slice(0, room)}_${hash}`;
}

function flatten(id: string): string {
  return id.replace(/\W/g, "_");
}
