import type { Source } from "../source.js";

/** Tools written by hand with `defineTool`. */
export const tools: Source = {
  openCatalog: async (sdk) => (await import("./tool-catalog.js")).toolCatalog(sdk.tools ?? []),

  connector:
    ({ sdk }) =>
    async () => {
      const client = (await import("./run-tools.js")).toolClient(sdk.tools ?? []);
      return {
        target: () => Promise.resolve({ module: undefined, client, credential: {} }),
        close: () => Promise.resolve(),
      };
    },

  async checkArguments(sdk, { path }, args) {
    const tool = sdk.tools?.find(({ name }) => name === path);
    if (tool) await (await import("./run-tools.js")).parsedInput(tool, args);
  },
};
