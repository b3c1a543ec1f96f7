import type { Family } from "../family.js";

export const github: Family = {
  name: "github",
  matches: (name) => name === "octokit" || name.startsWith("@octokit/"),
  takesToken: true,
  prefixes: (module) => (/^(octokit(@|$)|@octokit\/)/.test(module) ? ["GITHUB", "GH", "OCTOKIT"] : undefined),
  reads: /^(GITHUB|GH)_((ENTERPRISE_)?TOKEN|(API|BASE)_URL|HOST|APP_\w+)$/,
  load: async () => (await import("./plugin.js")).github,
};
