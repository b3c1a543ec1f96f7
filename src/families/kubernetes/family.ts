import type { Family } from "../family.js";

export const kubernetes: Family = {
  name: "kubernetes",
  matches: (name) => name === "@kubernetes/client-node",
  // An exec plugin is usually a cloud's own tool.
  reads: /^(KUBECONFIG$|(KUBERNETES_SERVICE|AWS|AZURE|AAD|GOOGLE|CLOUDSDK)_)/,
  load: async () => (await import("./plugin.js")).kubernetes,
};
