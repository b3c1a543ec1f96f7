import { parseEnv } from "node:util";
import { ConfigError } from "../config/config-error.js";
import { messageOf } from "../config/shape.js";
import { readText } from "../config/text-file.js";

/** Applies `--cwd`, then `--env-file`. A variable that is already set stays. Returns the names that the files hold. */
export function prepareEnvironment({ cwd, envFile = [] }: { cwd?: string; envFile?: string[] }): string[] {
  try {
    if (cwd !== undefined) process.chdir(cwd);
  } catch (error) {
    throw new ConfigError(`--cwd: cannot enter ${cwd}: ${messageOf(error)}`);
  }
  const variables = new Map(
    envFile.flatMap((file) => Object.entries(parseEnv(readText(file).replaceAll("\r\n", "\n")))),
  );
  for (const [name, value] of variables) process.env[name] ??= String(value);
  return [...variables.keys()];
}
