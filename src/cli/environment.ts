import { followVariableFiles } from "../auth/variable-files.js";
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
  const preset = new Set([...variables.keys()].filter((name) => process.env[name] !== undefined));
  apply(variables, preset);
  followVariableFiles(() => {
    try {
      return apply(new Map(envFile.flatMap(readEnvFile)), preset);
    } catch {
      // A file that is gone, or half written, leaves the variables as they were.
      return false;
    }
  });
  return [...variables.keys()];
}

/** Says whether any variable changed. */
function apply(variables: Map<string, string>, preset: Set<string>): boolean {
  const changed = [...variables].filter(([name, value]) => !preset.has(name) && process.env[name] !== value);
  for (const [name, value] of changed) process.env[name] = value;
  return changed.length > 0;
}
