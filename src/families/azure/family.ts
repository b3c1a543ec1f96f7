import type { Family } from "../family.js";

export const azure: Family = {
  name: "azure",
  matches: (name) => /^@azure(-rest)?\//.test(name),
  cloudPrefix: "AZURE",
  reads: /^(AZURE|IDENTITY|MSI)_/,
  load: async () => (await import("./plugin.js")).azure,
};
