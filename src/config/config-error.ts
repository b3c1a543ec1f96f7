/** A mistake in the configuration. Its message is complete, so the command line prints it with no stack trace. */
export class ConfigError extends Error {
  override name = "ConfigError";
}

/** The keys and list positions that lead to a value in the configuration. */
export type KeyPath = readonly PropertyKey[];

/** A path as people write it: `sdks[0].options.region`. */
export function pathText(path: KeyPath): string {
  return path.map((key, at) => (typeof key === "number" ? `[${key}]` : `${at ? "." : ""}${String(key)}`)).join("");
}
