import type { AuthPlugin } from "../auth/plugin.js";
import type { Log } from "../config/log.js";
import type { Settings } from "../config/settings.js";
import type { Engine } from "./engine.js";

export interface EngineOptions {
  log: Log;
  /** Tried before the built-in ones. */
  authPlugins?: AuthPlugin[];
}

/** Returns at once; the catalogs open in the background. */
export function createEngine(settings: Settings, options: EngineOptions): Engine {
  throw new Error(`The executor is not built yet (${settings.sdks.length} SDKs, ${typeof options.log}).`);
}
