import type { AuthPlugin } from "../auth/plugin.js";
import type { Log } from "../config/log.js";
import type { Settings } from "../config/settings.js";
import { messageOf } from "../config/shape.js";
import type { Engine } from "./engine.js";
import { listingsOf, overviewOf } from "./listings.js";
import { CallError, type Result } from "./result.js";
import { fit } from "./results/fit.js";
import { Sdks } from "./sdks.js";

export interface EngineOptions {
  log: Log;
  /** Tried before the built-in ones. */
  authPlugins?: AuthPlugin[];
}

// Listing the search tools needs none of these.
const calling = lazy(() => import("./call.js"));
const describing = lazy(() => import("./describe.js"));
const searching = lazy(() => import("./search.js"));

/** Returns at once; the catalogs open in the background. */
export function createEngine(settings: Settings, { log, authPlugins = [] }: EngineOptions): Engine {
  const closing = new AbortController();
  const sdks = new Sdks({ settings, log, authPlugins, secrets: new Set(), closing: closing.signal });
  const { maxResponseChars } = settings;

  /** Every result leaves through here. */
  async function answer(work: () => Promise<Result>): Promise<Result> {
    if (closing.signal.aborted)
      return { error: { code: "sdk_unavailable", origin: "server", message: "The server is closed." } };
    try {
      return await work();
    } catch (error) {
      if (error instanceof CallError) return { error: error.detail };
      log.error(error instanceof Error && error.stack ? error.stack : messageOf(error));
      return { error: { code: "sdk_error", origin: "server", message: `sdk2mcp failed: ${messageOf(error)}` } };
    }
  }

  return {
    overview: async () => overviewOf(await sdks.states()),
    list: () => sdks.repairing(async () => (await sdks.open()).flatMap(listingsOf)),
    directTools: () => sdks.repairing(async () => (await sdks.open()).flatMap((await describing()).directToolsOf)),
    search: (query, options = {}) =>
      answer(async () => {
        const found = await sdks.repairing(async () => (await searching()).search(sdks, query, options));
        return fit(found, maxResponseChars, "Narrow the query, or name one sdk.");
      }),
    describe: (id, path) =>
      answer(() => sdks.repairing(async () => (await describing()).describe(sdks, id, path, maxResponseChars))),
    call: (operation, args, options = {}) =>
      answer(async () => (await calling()).call(sdks, settings, { operation, args, options })),
    close() {
      closing.abort();
      return sdks.close();
    },
  };
}

function lazy<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () => (loading ??= load());
}
