// A service can turn down a later page for an argument that it took on the first.
import type { Changes } from "./page.js";
import { isPosition, plainName } from "./names.js";
import type { Source } from "./source.js";
import { valueAt } from "./values.js";

const CONFLICT = /not (?:allowed|permitted|supported|be)|forbidden|cannot|can't|\bonly\b|mutually|together|\bboth\b/i;
const NAMES_POSITION = /token|cursor|continu|marker|first (?:page|request|call)/i;
const SHORTEST_NAME = 4;

/** Removes the agent's arguments that the complaint says cannot go with a position, which then stands for them. */
export function firstPageOnly(complaint: string, changes: Changes, source: Source): Changes | undefined {
  if (!CONFLICT.test(complaint) || !NAMES_POSITION.test(complaint)) return undefined;
  const spelled = plainName(complaint);
  const named = source
    .inputs()
    .filter(({ name, required }) => !required && !isPosition(name) && name.length >= SHORTEST_NAME)
    .filter(({ name, path }) => spelled.includes(name) && valueAt(source.arguments, path) !== undefined)
    .filter(
      ({ path }) => !source.isFixed(path) && !Object.keys(changes).some((one) => `${one}.`.startsWith(`${path}.`)),
    );
  return named.length > 0 ? Object.fromEntries(named.map(({ path }) => [path, null])) : undefined;
}
