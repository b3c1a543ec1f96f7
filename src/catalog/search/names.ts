// The parts of a query that are names: an SDK's, or an operation's.
import type { Catalog } from "../catalog.js";

/** Finds an SDK's name however it is cased or divided, and as a numeronym such as `k8s`. */
export function namePattern(name: string): RegExp {
  const letters = [...name.replace(/[^a-z\d]/gi, "")];
  const numeronym = letters.length > 4 ? `|${letters[0]}${letters.length - 2}${letters.at(-1)}` : "";
  return new RegExp(`(?<![a-z\\d])(?:${letters.join("[-_ ]?") || "(?!)"}${numeronym})(?![a-z\\d])`, "i");
}

const IDENTIFIER = /^[\w$.-]{1,200}$/;
const COMPOUND = /[._]|[a-z][A-Z]/;

/**
 * The operations that a query spells out, in any case, and how fully: 3 for an id or alias as written, 2 for another
 * spelling of one, 1 for its last segments.
 */
export function spelledOut(query: string, name: string, catalog: Catalog): Map<number, number> {
  const found = new Map<number, number>();
  const typed = query.trim().replace(/\(\)$/, "");
  if (!IDENTIFIER.test(typed)) return found;
  // Beside `sql.*`, "query" is a word before it is the name of a driver's method.
  if (catalog.entries().some(({ deniedWith }) => deniedWith?.includes(typed))) return found;
  const paths = [typed];
  if (typed.toLowerCase().startsWith(`${name.toLowerCase()}.`)) paths.push(typed.slice(name.length + 1));
  const spellings = paths.map((path) => [...path.replace(/[^a-z\d]/gi, "")].join("[._$-]*")).filter(Boolean);
  if (spellings.length === 0) return found;
  const pattern = new RegExp(`(^|\\.)[_$]*(?:${spellings.join("|")})$`, "i");
  const compound = COMPOUND.test(typed);
  catalog.entries().forEach(({ path, aliases = [] }, position) => {
    for (const spelling of [path, ...aliases]) {
      const match = pattern.exec(spelling);
      const fullness = !match ? 0 : paths.includes(spelling) ? 3 : match.index === 0 ? 2 : compound ? 1 : 0;
      if (fullness > (found.get(position) ?? 0)) found.set(position, fullness);
    }
  });
  return found;
}
