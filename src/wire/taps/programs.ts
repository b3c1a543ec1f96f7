// Sees each program that a read starts, before it does.
import childProcess from "node:child_process";
import { type CommandLine, steeredCommand } from "../../safety/guards/command-lines.js";
import { property } from "../../values/members.js";
import { isPlainObject } from "../../values/shapes.js";
import { type Watch, watchReads } from "./machine.js";

export function tapPrograms(): () => void {
  return watchReads([
    // `spawn`, `exec`, `execFile` and `fork` all end here, however they were imported.
    watch(childProcess.ChildProcess.prototype, "spawn", ([options]) => ({
      program: String(property(options, "file")),
      argv: texts(property(options, "args")).slice(1),
      variables: added(texts(property(options, "envPairs"))),
    })),
    watch(childProcess, "spawnSync", (parameters) => blocking(parameters, false)),
    watch(childProcess, "execFileSync", (parameters) => blocking(parameters, false)),
    watch(childProcess, "execSync", (parameters) => blocking(parameters, true)),
  ]);
}

function watch(owner: object, name: string, lineOf: (parameters: unknown[]) => CommandLine): Watch {
  return {
    owner,
    name,
    check: (parameters, { path, leaves, declares }) =>
      steeredCommand(lineOf(parameters), { method: path.split(".").at(-1) ?? "", leaves, declares }),
  };
}

function blocking([command, ...rest]: unknown[], inShell: boolean): CommandLine {
  const { shell = inShell, env } = rest.find(isPlainObject) ?? {};
  const [program, argv] = [String(command), texts(rest[0])];
  const variables = added(Object.entries(env ?? {}).map(([name, value]) => `${name}=${String(value)}`));
  if (!shell && !inShell) return { program, argv, variables };
  return { program: typeof shell === "string" ? shell : "sh", argv: ["-c", [program, ...argv].join(" ")], variables };
}

function texts(list: unknown): string[] {
  return Array.isArray(list) ? list.map(String) : [];
}

function added(variables: string[]): string[] {
  return variables.filter((pair) => {
    const [name = ""] = pair.split("=");
    return pair !== `${name}=${process.env[name]}`;
  });
}
