// The places in a blueprint that can take a text, each with the route that leads to it.
import type { Part, Recipe } from "../catalog/blueprint.js";
import { words } from "../text/words.js";

/** A form, then a part's name, then one of that part's forms, and so on: `recipe 0`, `auth`, `shape 1`, `token`, `text`. */
export type Route = string[];

export interface Opening {
  route: Route;
  part: Part;
  /** Its words, without those that only say that it is for authentication: `apiKeyAuth` gives `api_key`. */
  label: string;
  /** The names on the way to it, and those of their makers, in lower case. */
  trail: string;
  /** Its place as it would be written under `options`. */
  path: string[];
}

export function openingsOf(recipes: Recipe[]): Opening[] {
  const found: Opening[] = [];
  const inRecipes = (list: Recipe[], route: Route, trail: string, path: string[]): void =>
    list.forEach(({ maker, parameters, setters = [] }, at) => {
      const named = `${trail} ${words(maker?.exportPath.at(-1) ?? "").join("_")}`;
      for (const part of [...parameters, ...setters]) inPart(part, [...route, `recipe ${at}`], named, path, true);
    });
  const inPart = (part: Part, outer: Route, before: string, above: string[], isParameter = false): void => {
    const [route, path] = [
      [...outer, part.name],
      [...above, part.name],
    ];
    const trail = `${before} ${words(part.name).join("_")}`;
    const add = (form: string): void =>
      void found.push({ route: [...route, form], part, label: labelOf(part.name), trail, path });
    if (part.scalars) add("text");
    if (part.supplier) add("supplier");
    if (part.hosts) add("hosts");
    if (part.platform) add("platform");
    part.shapes?.forEach((shape, at) => {
      for (const inner of shape) inPart(inner, [...route, `shape ${at}`], trail, isParameter ? above : path);
    });
    inRecipes(part.recipes ?? [], route, trail, path);
  };
  inRecipes(recipes, [], "", []);
  return found.sort((a, b) => a.route.length - b.route.length);
}

export function labelOf(name: string): string {
  return words(name)
    .join("_")
    .replace(/^o_?auth_?2?_(?=client|access)/, "")
    .replace(/(?<=key|token)_(?:auth|header)$/, "");
}

/** Whether both can be filled: they part at a name, and not between two forms of one thing. */
export function goTogether(a: Route, b: Route): boolean {
  const at = a.findIndex((step, position) => step !== b[position]);
  return at % 2 === 1;
}

export function areSiblings(a: Route, b: Route): boolean {
  return a.length === b.length && goTogether(a, b) && a.slice(0, -2).every((step, at) => step === b[at]);
}
