import type { Source } from "../source.js";
import type { DescriptionKind } from "./kind.js";

/** A source whose catalog comes from an API description, and whose client is plain HTTP. */
export function descriptionSource(kind: DescriptionKind): Source {
  return {
    openCatalog: async (sdk, options) => (await import("./open-catalog.js")).openCatalog(kind, sdk, options),

    connector(options) {
      const plugin = options.sdk.auth?.plugin;
      if (plugin !== undefined && !["oauth2", "generic", "none"].includes(plugin))
        throw new Error(`The auth of an API description is oauth2, generic or none, and cannot be "${plugin}".`);
      return async (wire) => (await import("./clients.js")).apiClients(await kind.requests(), options, wire);
    },

    async checkArguments(_, { steps }, args, { catalog, hides }) {
      const parameters = steps.flatMap((step) => ("call" in step ? (step.call[0]?.parameters ?? []) : []));
      const recipe = parameters.find((parameter) => parameter.kind === "constant")?.value;
      await (
        await kind.requests()
      ).check?.({ recipe, args, hides, attached: { key: catalog.key, read: catalog.attached } });
    },
  };
}
