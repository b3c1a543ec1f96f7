import type { Settings } from "../config/settings.js";
import { createEngine, type EngineOptions } from "../executor/create-engine.js";
import type { Engine } from "../executor/engine.js";
import type { Result } from "../executor/result.js";

/** The engine for these settings. An SDK whose options are incomplete never reaches it; its calls say what to set. */
export function openEngine(settings: Settings, options: EngineOptions): Engine {
  const engine = createEngine({ ...settings, sdks: settings.sdks.filter((sdk) => !sdk.unavailable) }, options);
  const down = settings.sdks.flatMap(({ name, unavailable }) =>
    unavailable ? [{ name, permitted: 0, unavailable }] : [],
  );
  if (!down.length) return engine;
  for (const { name, unavailable } of down) options.log.warn(`${name} is unavailable: ${unavailable}`);

  const refusal = (id = ""): Promise<Result> | undefined => {
    const sdk = down.find(({ name }) => name.toLowerCase() === id.split(".")[0]?.toLowerCase());
    if (!sdk) return undefined;
    const message = `${sdk.name} is unavailable: ${sdk.unavailable}`;
    const hint = "Ask the operator to set the variable and restart the server.";
    return Promise.resolve({ error: { code: "sdk_unavailable", message, hint, origin: "server" } });
  };
  return {
    async overview() {
      const overview = await engine.overview();
      return { ...overview, sdks: [...overview.sdks, ...down] };
    },
    list: () => engine.list(),
    directTools: () => engine.directTools(),
    search: (query, given) => refusal(given?.sdk) ?? engine.search(query, given),
    describe: (operation, path) => refusal(operation) ?? engine.describe(operation, path),
    call: (operation, args, given) => refusal(operation) ?? engine.call(operation, args, given),
    close: () => engine.close(),
  };
}
