import { spelledBoolean } from "../text/spelling.js";

/** Switches that may take a value, each with the words that can only be that value and never a package or an id. */
const OPTIONAL_VALUES = new Map<string, (word: string) => boolean>([
  ["--dry-run", (word) => word.toLowerCase() === "writes" || spelledBoolean(word) !== undefined],
  ["--allow-mutating", (word) => word.includes("*") || spelledBoolean(word) !== undefined],
]);

/** Turns a bare switch into `--switch=true`, so that `--dry-run stripe` does not take the package for its value. */
export function withAttachedValues(args: string[]): string[] {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.map((arg, position) => {
    const isValue = position < end ? OPTIONAL_VALUES.get(arg) : undefined;
    return isValue && !isValue(args[position + 1] ?? "") ? `${arg}=true` : arg;
  });
}
