// A program that a read is about to start, held against the arguments of that read.
import { basename, isAbsolute, resolve, sep } from "node:path";
import { words } from "../../text/words.js";
import { isWriteVerb, READ_NOUNS, READ_VERBS } from "../effect-words.js";
import type { Leaf } from "./leaves.js";
import type { Refusal } from "./refusal.js";

export interface CommandLine {
  program: string;
  argv: string[];
  /** The variables that it gets beyond this process's own, as `NAME=value`. */
  variables: string[];
}

export interface CommandRead {
  /** The name of the operation's method. */
  method: string;
  leaves: Leaf[];
  /** Whether the SDK's types name this key. A flag made from such a key is the SDK's choice. */
  declares: (key: string) => boolean;
}

interface Given {
  path: string[];
  text: string;
  listed: boolean;
}

const SHELL = /^(?:(?:ba|da|z|k|a)?sh|cmd|powershell|pwsh)$/;
/** Their first operand is another program. */
const LAUNCHER = /^(?:(?:ba|da|z|k|a)?sh|node|python[\d.]*|ruby|perl|php|env|sudo|wsl|npx|xargs|nice)$/;
const READING_COMMAND = /^(?:log|ls|cat|grep|blame|ps|rev|print|dump|probe)$/;
/** Reads as the names of methods, and not on a command line: `npm version patch`, `git branch --all NAME`. */
const WRITING_COMMAND = /^(?:version|load|fetch|download|all)$/;
const ADDRESS = /^[a-z][a-z+]*:\/\/|^[\w.-]+@[\w.-]+:/i;
const SETTING_FLAG = /^(?:-[ce]|--(?:config|option|env|set))$/;
const OUTPUT_FLAG = /^(?:-o|--out(?:put)?(?:-?(?:file|dir|path))?)$/;

export function steeredCommand(line: CommandLine, read: CommandRead): Refusal | undefined {
  const given = read.leaves.flatMap(({ path, value, listed }) =>
    typeof value === "string" && value.trim() !== "" ? [{ path, text: value.trim(), listed }] : [],
  );
  const at = line.argv.findIndex((word) => /^(?:-l?c|\/c|-Command)$/.test(word));
  if (!SHELL.test(programName(line.program)) || at === -1) return inCommand(line, given, read);

  const script = line.argv.slice(at + 1).join(" ");
  const syntax = given.find(({ text }) => isShellSyntax(text, script));
  if (syntax) return refusal(syntax, "a shell would run it");
  // A shell splits an unquoted value into words, any of which can be a flag.
  const split = given.flatMap((one) =>
    isQuoted(one.text, script) ? [one] : one.text.split(/\s+/).map((text) => ({ ...one, text })),
  );
  const commands = script.split(/&&|\|\||[;|]/).map(shellWords);
  return (
    choosesProgram(line.program, [], given) ??
    commands.map(([program = "", ...argv]) => inCommand({ ...line, program, argv }, split, read)).find(Boolean)
  );
}

function inCommand({ program, argv, variables }: CommandLine, given: Given[], read: CommandRead): Refusal | undefined {
  // What follows `--` is an operand, whatever it looks like.
  const options = argv.includes("--") ? argv.slice(0, argv.indexOf("--")) : argv;
  const variable = given.find(({ path, text }) => variables.includes(`${path.at(-1)}=${text}`));
  const address = given.find(({ text, listed }) => listed && ADDRESS.test(text) && argv.includes(text));
  return (
    choosesProgram(program, argv, given) ??
    (address && refusal(address, "it would send the program to another host")) ??
    (variable && refusal(variable, "it would set a variable of the program")) ??
    choosesFlag(options, given, read) ??
    choosesAction(program, argv, given, read)
  );
}

function choosesProgram(program: string, argv: string[], given: Given[]): Refusal | undefined {
  const launched = LAUNCHER.test(programName(program)) ? argv.find((word) => !word.startsWith("-")) : undefined;
  const names = (text: string, file: string): boolean =>
    file === text ||
    file === resolve(text) ||
    (/[\\/]/.test(text) && file.endsWith(sep + text.replace(/^\.[\\/]/, ""))) ||
    (isAbsolute(text) && file === resolve(text, basename(file)));
  const found = given.find(({ text }) => names(text, program) || (launched !== undefined && names(text, launched)));
  return found && refusal(found, "it would choose the program to run");
}

function choosesFlag(options: string[], given: Given[], read: CommandRead): Refusal | undefined {
  for (const [index, word] of options.entries()) {
    const [name = "", ...joined] = word.split("=");
    if (/^-./.test(word)) {
      const text = given.find(
        ({ text, listed }) =>
          (text.split(/\s+/).includes(word) && !options.some((one) => one.includes(text))) ||
          (/^-./.test(text) && word.startsWith(text)) ||
          (listed && word.replace(/^--?/, "") === text),
      );
      const source = text ?? undeclaredKey(name, read);
      if (source) return refusal(source, `it would add the command-line flag ${name.slice(0, 40)}`);
    }
    const [flag = "", value] = word.startsWith("--") ? [name, joined.join("=")] : [options[index - 1], word];
    const source = given.find(({ text }) => text === value || value === `${text}=` || value.endsWith(`=${text}`));
    if (source && SETTING_FLAG.test(flag) && value.includes("=") && !options.includes("grep"))
      return refusal(source, `it would change the program's settings, through ${flag}`);
    if (source && OUTPUT_FLAG.test(flag) && /^[^=]*[./\\][^=]*$/.test(value))
      return refusal(source, `it would name a file to write, through ${flag}`);
  }
  return undefined;
}

/** Wrappers turn each key of an open object into a flag: `{output: "x"}` or `{"--output": "x"}`. */
function undeclaredKey(flag: string, read: CommandRead): { path: string[] } | undefined {
  const spelling = (text: string): string => words(text.split("=")[0] ?? "").join("");
  return read.leaves.find(({ path }) =>
    path
      .slice(1)
      .some(
        (key) => spelling(key) === spelling(flag) && !/^\d+$/.test(key) && (key.startsWith("-") || !read.declares(key)),
      ),
  );
}

/** `git branch` lists and `git branch NAME` creates. An operand is safe only after a word of the SDK's own that reads. */
function choosesAction(program: string, argv: string[], given: Given[], read: CommandRead): Refusal | undefined {
  const keys = read.leaves.flatMap(({ path }) =>
    path.slice(1).flatMap((text) => (/^\d+$/.test(text) || read.declares(text) ? [] : [{ path, text, listed: true }])),
  );
  if (words(programName(program)).some(reads)) return undefined;
  let subcommand = false;
  for (const [index, word] of argv.entries()) {
    // Where a word is there more often than it was given, the first is the SDK's own: `git log log`.
    const sources = [...given, ...keys].filter(({ text }) => text === word);
    const isOwn = argv.slice(index).filter((later) => later === word).length > sources.length;
    const source = isOwn ? undefined : (sources.find(({ listed }) => listed) ?? sources[0]);
    if (!source) {
      if (word === "-l" || (/^[a-z-]+$/.test(word) && words(word).some(reads))) return undefined;
      subcommand ||= /^[a-z][a-z-]*$/.test(word);
      continue;
    }
    const named = words(read.method).some(reads);
    const isValue = !source.listed && /^-+[a-z]/i.test(argv[index - 1] ?? "") && (named || !subcommand);
    if (isValue) continue;
    const doubtful = subcommand ? source.listed || !named : source.listed && !named;
    if (doubtful || (isWriteVerb(word) && (source.listed || !subcommand)))
      return refusal(source, `it could make ${programName(program)} do something other than read`);
  }
  return undefined;
}

function reads(word: string): boolean {
  return (READ_VERBS.has(word) && !WRITING_COMMAND.test(word)) || READ_NOUNS.has(word) || READING_COMMAND.test(word);
}

function programName(program: string): string {
  return basename(program).replace(/\.(?:exe|cmd|[cm]?js)$/i, "");
}

function isQuoted(text: string, script: string): boolean {
  const quoted = [/'/.test(text) ? [] : [`'${text}'`], /["$`\\]/.test(text) ? [] : [`"${text}"`]].flat();
  return !quoted.reduce((rest, spelling) => rest.replaceAll(spelling, ""), script).includes(text);
}

function isShellSyntax(text: string, script: string): boolean {
  // An SDK that escapes quotes alone still leaves a substitution as it was.
  const substitution = /\$\([^)"\\]*|`[^`"\\]*/.exec(text)?.[0];
  if (substitution && script.replaceAll(/'[^']*'/g, "").includes(substitution))
    return !script.includes(`\\${substitution}`);
  return /[;&|`$<>()\n'"\\]/.test(text) && !isQuoted(text, script);
}

function shellWords(command: string): string[] {
  return [...command.matchAll(/(?:'[^']*'|"[^"]*"|[^\s'"])+/g)].map(([word]) => word.replaceAll(/['"]/g, ""));
}

function refusal({ path }: { path: string[] }, reason: string): Refusal {
  return { path, reason };
}
