// Finds code by name anywhere in a package, for declarations that stand far from their implementation.
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { definitionsIn, textOf, type Definition } from "./definitions.js";

const MAX_FILES = 1200;
const MAX_BYTES = 8_000_000;
const NOT_THE_CODE =
  /^(?:node_modules|browser|react-native|deno|cf|bin|examples?|(?:__)?tests?(?:__)?|\..*)$|\.min\.js$/;

export class PackageDefinitions {
  private readonly files: string[];
  private readonly known = new Map<string, Definition[]>();

  /** A package too large to search is taken as empty. */
  constructor(root: string) {
    const files = existsSync(root) ? scriptsIn(root) : [];
    const small = files.length <= MAX_FILES && files.reduce((sum, file) => sum + statSync(file).size, 0) <= MAX_BYTES;
    this.files = small ? files : [];
  }

  mentions(pattern: RegExp): boolean {
    return this.files.some((file) => pattern.test(textOf(file)));
  }

  named(name: string): Definition[] {
    let found = this.known.get(name);
    if (found) return found;
    // Most files that mention a name only use it, and need not be parsed.
    const word = name.replaceAll("$", "\\$");
    const defines = new RegExp(
      String.raw`(?:^[ \t]*|[{};,] ?|\b(?:static|async|class|const|var|let|function\*?) |(?:exports|prototype)\.)${word}\s*(?:[(=:{<]|extends)`,
      "m",
    );
    const likely = this.files.filter((file) => textOf(file).includes(name) && defines.test(textOf(file)));
    this.known.set(name, (found = likely.slice(0, 16).flatMap((file) => definitionsIn(file, name))));
    return found;
  }
}

function scriptsIn(root: string): string[] {
  const files: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    if (files.length > MAX_FILES) break;
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (NOT_THE_CODE.test(entry.name)) continue;
      if (entry.isDirectory()) folders.push(join(folder, entry.name));
      else if (entry.isFile() && /\.[cm]?js$|(?<!\.d)\.[cm]?ts$/.test(entry.name)) files.push(join(folder, entry.name));
    }
  }
  const built = files.filter((file) => file.endsWith("js"));
  return built.length > 0 ? built : files;
}
