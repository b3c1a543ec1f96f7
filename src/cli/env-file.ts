import { ConfigError } from "../config/config-error.js";
import { readText } from "../config/text-file.js";

const NOTHING = /[^\S\n]*(?:#.*)?(?:\n|$)/y;
const NAME = /[^\S\n]*(?:export[ \t]+)?([\w.-]+)[^\S\n]*=[^\S\n]*/y;
const QUOTED = /"((?:\\"|[^"])*)"|'([^']*)'|`([^`]*)`/y;
const BARE = /(?!["'`]).*?(?=(?<=\s)#|\n|$)/y;

/** Node's own parser silently drops the variable after a line that it cannot read, even a line of spaces. */
export function readEnvFile(file: string): [string, string][] {
  const text = readText(file).replace(/\r\n?/g, "\n");
  let position = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (match) position = pattern.lastIndex;
    return match;
  };
  const variables: [string, string][] = [];
  while (position < text.length) {
    if (take(NOTHING)) continue;
    // The line itself is never repeated: it may hold a credential.
    const where = `${file}:${text.slice(0, position).split("\n").length}`;
    const name = take(NAME)?.[1];
    if (name === undefined) throw new ConfigError(`${where}: expected NAME=value, or a comment that starts with #.`);
    const quoted = take(QUOTED);
    const value = quoted
      ? (quoted[1]?.replaceAll("\\n", "\n").replaceAll('\\"', '"') ?? quoted[2] ?? quoted[3])
      : take(BARE)?.[0].trim();
    if (value === undefined || !take(NOTHING))
      throw new ConfigError(`${where}: the quotes around the value of ${name} do not match.`);
    variables.push([name, value]);
  }
  return variables;
}
