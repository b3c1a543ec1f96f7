// A package with no client of its own is entered by a factory, `tool(options).status()`, whose options are the operator's.
import type { Form } from "../../catalog/operation.js";
import { words } from "../../text/words.js";
import { isPlainObject } from "../../values/shapes.js";
import type { Refusal } from "./refusal.js";

/** Options that say what is to be read, rather than how. */
const SUBJECT = /^(?:dir|directory|folder|cwd|root|path|file|filename|repo|repository|name|id|namespace|version)$/;
const MACHINERY =
  /^(?:bin|binary|exec|executable|command|cmd|shell|program|config|plugins?|hooks?|mode|flags?|[ug]id)$/;

export function factoryOption({ parameters, input }: Form, args: Record<string, unknown>): Refusal | undefined {
  const options = parameters.flatMap((parameter): [string[], unknown][] => {
    if (parameter.kind === "object")
      return parameter.keys.filter((key) => !input.required?.includes(key)).map((key) => [[key], args[key]]);
    if (parameter.kind !== "value" || !/(?:options|opts|config|settings)$/i.test(parameter.key)) return [];
    const value = args[parameter.key];
    return isPlainObject(value) ? Object.entries(value).map(([key, inner]) => [[parameter.key, key], inner]) : [];
  });
  const [path] = options.find(([at, value]) => value !== undefined && !isHarmless(at.at(-1) ?? "", value)) ?? [];
  return path && { path, reason: "refused: it is an option of the SDK's factory, which a read cannot set" };
}

function isHarmless(name: string, value: unknown): boolean {
  const parts = words(name);
  if (parts.some((word) => MACHINERY.test(word))) return false;
  return typeof value === "number" || (typeof value === "string" && SUBJECT.test(parts.at(-1) ?? ""));
}
