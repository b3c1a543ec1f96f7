import type { Family } from "../family.js";

export const kubernetes: Family = {
  name: "kubernetes",
  matches: (name) => name === "@kubernetes/client-node",
  reads: (module, variable) => module.startsWith("@kubernetes/") && variable === "KUBECONFIG",
  load: async () => (await import("./plugin.js")).kubernetes,
};
