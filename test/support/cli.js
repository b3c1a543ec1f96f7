import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

/** Runs a script to its end, with `input` on stdin and `env` added to the sandbox's. Never fails on an exit code. */
export async function runNode(args, { env, cwd = ROOT, input = "" } = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, ...env } });
  // A child may end without reading its input.
  child.stdin.on("error", () => {}).end(input);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { code, stdout, stderr };
}

/** Runs the built command: `{code, stdout, stderr}`. */
export function runCli(args, options) {
  return runNode([CLI, ...args], options);
}

/** Runs the built command with `--json`, and parses what it prints. */
export async function cliJson(args, options) {
  const { code, stdout, stderr } = await runCli([...args, "--json"], options);
  try {
    return JSON.parse(stdout);
  } catch (cause) {
    throw new Error(`sdk2mcp ${args.join(" ")} ended with ${code} and no JSON:\n${stdout}${stderr}`, { cause });
  }
}
