import type { AuthPlugin } from "../auth/plugin.js";
import { ConfigError } from "../config/config-error.js";
import type { Config, SdkConfig } from "../config/config.js";
import { isDescription } from "../config/description.js";
import { loadSettings, settingsFromCode } from "../config/load.js";
import { TOOLS, type ToolDefinition } from "../config/tool-definition.js";
import { stderrLog, type Log } from "../log/log.js";
import { isRecord } from "../values/shapes.js";
import { checkTools } from "./define-tool.js";
import { openServer, type Server } from "./server.js";

export interface ServerOptions extends Config {
  /** Tried before the built-in ones. */
  authPlugins?: AuthPlugin[];
  /** What `defineTool` returns. */
  tools?: ToolDefinition[];
  /** Policy and limits for `tools`, whose ids are `tools.NAME`. As for an SDK, writes are denied by default. */
  toolPolicy?: Pick<
    SdkConfig,
    | "allowPatterns"
    | "denyPatterns"
    | "allowMutating"
    | "confirm"
    | "redact"
    | "fixedArguments"
    | "rateLimit"
    | "maxConcurrency"
    | "timeoutSeconds"
    | "maxRetries"
  >;
  /** By default, messages go to stderr. */
  log?: Log;
}

/** Resolves before the SDKs are read; each request waits for those that it needs. Rejects if the options are invalid. */
// eslint-disable-next-line @typescript-eslint/require-await -- a bad option must reject, not throw
export async function createServer(options: ServerOptions): Promise<Server> {
  const given: unknown = options;
  if (!isRecord(given) || given instanceof Promise) {
    throw new ConfigError('createServer takes an object, such as { sdks: ["stripe"] } or await loadConfig().');
  }
  const { authPlugins, log = stderrLog(), tools = [], toolPolicy, ...config } = options;
  checkTools(tools);
  const handWritten = tools.length > 0 ? [{ ...toolPolicy, name: TOOLS, module: TOOLS }] : [];
  const settings = settingsFromCode({ ...config, sdks: [...[config.sdks ?? []].flat(), ...handWritten] });
  const sdks = settings.sdks.map((sdk) => (tools.length > 0 && sdk.name === TOOLS ? { ...sdk, tools } : sdk));
  return openServer({ ...settings, sdks }, { log, authPlugins }).server;
}

/** Reads `file`, or the file that the command line would find, and the environment. Pass the result to `createServer`. */
export async function loadConfig(file?: string): Promise<Config & { sdks: SdkConfig[] }> {
  const settings = await loadSettings({ config: file });
  // For a description, `module` is only a label, and a config may not have both.
  return {
    ...settings,
    sdks: settings.sdks.map(({ module, ...sdk }) => (isDescription(sdk) ? sdk : { module, ...sdk })),
  };
}
