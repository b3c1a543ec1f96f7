import type { Source } from "../source.js";
import { choosePlugin } from "./clients/choose-plugin.js";
import { openCatalog } from "./open-catalog.js";

/** An npm package, a built-in or a local module: its types give the catalog, and its own code the clients. */
export const reflection: Source = {
  openCatalog,

  async checkArguments(_, { database }, args) {
    if (database) await (await import("./clients/database.js")).checkSql(database, args);
  },

  connector(options) {
    const { sdk, catalog, authPlugins } = options;
    const plugin = choosePlugin(catalog.location.name, sdk.auth?.plugin, authPlugins, sdk.resolveFrom);
    return async (wire) => new (await import("./clients/clients.js")).PackageClients({ ...options, plugin, wire });
  },
};
