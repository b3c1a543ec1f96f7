import { nearest } from "../config/nearest.js";
import type { AuthPlugin } from "./plugin.js";

/** A plugin whose code is loaded only when a client is built. */
export interface PluginChoice extends Pick<AuthPlugin, "name" | "matches"> {
  load(): Promise<AuthPlugin>;
}

/** In the order in which they are tried. */
const BUILT_IN: PluginChoice[] = [
  {
    name: "github",
    matches: (name) => name === "octokit" || name.startsWith("@octokit/"),
    load: async () => (await import("./github.js")).github,
  },
  {
    name: "kubernetes",
    matches: (name) => name === "@kubernetes/client-node",
    load: async () => (await import("./kubernetes.js")).kubernetes,
  },
  {
    name: "aws",
    matches: (name) => name.startsWith("@aws-sdk/client-"),
    load: async () => (await import("./aws.js")).aws,
  },
  {
    name: "azure",
    matches: (name) => /^@azure(-rest)?\//.test(name),
    load: async () => (await import("./azure.js")).azure,
  },
  { name: "none", load: async () => (await import("./none.js")).none },
  { name: "generic", matches: () => true, load: async () => (await import("./generic.js")).generic },
];

/** The plugin that the config names, or else the first that matches the package. Custom plugins come first. */
export function choosePlugin(packageName: string, named: string | undefined, custom: AuthPlugin[]): PluginChoice {
  const choices = [...custom.map(loaded), ...BUILT_IN];
  const chosen = choices.find((choice) =>
    named === undefined ? choice.matches?.(packageName) : choice.name === named,
  );
  if (chosen) return chosen;
  const names = choices.map((choice) => choice.name);
  const [near] = nearest(named ?? "", names);
  const advice = near ? `Did you mean "${near}"?` : `The plugins are: ${names.join(", ")}.`;
  throw new Error(`There is no auth plugin named "${named}". ${advice}`);
}

function loaded(plugin: AuthPlugin): PluginChoice {
  return { name: plugin.name, matches: plugin.matches?.bind(plugin), load: () => Promise.resolve(plugin) };
}
