import { ConfigError } from "../config/config-error.js";
import { messageOf } from "../values/shapes.js";
import { readEnvFile } from "./env-file.js";

/** Applies `--cwd`, then `--env-file`. A variable that is already set stays. Returns the names that the files hold. */
export function prepareEnvironment({ cwd, envFile = [] }: { cwd?: string; envFile?: string[] }): string[] {
  try {
    if (cwd !== undefined) process.chdir(cwd);
  } catch (error) {
    throw new ConfigError(`--cwd: cannot enter ${cwd}: ${messageOf(error)}`);
  }
  const variables = new Map(envFile.flatMap(readEnvFile));
  for (const [name, value] of variables) process.env[name] ??= value;
  return [...variables.keys()];
}
