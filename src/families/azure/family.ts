import type { Family } from "../family.js";

export const azure: Family = {
  name: "azure",
  matches: (name) => /^@azure(-rest)?\//.test(name),
  cloudPrefix: "AZURE",
  reads: (module, variable) => module.startsWith("@azure/") && variable.startsWith("AZURE_"),
  load: async () => (await import("./plugin.js")).azure,
};
