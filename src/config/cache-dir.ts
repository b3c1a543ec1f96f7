import envPaths from "env-paths";

export function usualCacheDir(): string {
  return envPaths("sdk2mcp", { suffix: "" }).cache;
}
