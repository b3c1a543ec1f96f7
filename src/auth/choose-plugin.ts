import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { nearest } from "../config/nearest.js";
import { isLocalPath } from "../config/sdk-name.js";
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
  {
    name: "google",
    matches: (name) => /^(@google-cloud\/|@googleapis\/|googleapis$)/.test(name),
    load: async () => (await import("./google.js")).google,
  },
  { name: "stripe", matches: (name) => name === "stripe", load: async () => (await import("./stripe.js")).stripe },
  { name: "oauth2", load: async () => (await import("./oauth2.js")).oauth2 },
  { name: "none", load: async () => (await import("./none.js")).none },
  { name: "generic", matches: () => true, load: async () => (await import("./generic.js")).generic },
];

/** The plugin that the config names, or else the first that matches the package. Custom plugins come first. */
export function choosePlugin(
  packageName: string,
  named: string | undefined,
  custom: AuthPlugin[],
  folders: string[] = [],
): PluginChoice {
  const choices = [...custom.map(loaded), ...BUILT_IN];
  const chosen = choices.find((choice) =>
    named === undefined ? choice.matches?.(packageName) : choice.name === named,
  );
  if (chosen) return chosen;
  const module = named && fromModule(named, folders);
  if (module) return module;
  const names = choices.map((choice) => choice.name);
  const [near] = nearest(named ?? "", names);
  const advice = near ? `Did you mean "${near}"?` : `The plugins are: ${names.join(", ")}.`;
  throw new Error(`There is no auth plugin named "${named}". ${advice}`);
}

/** A file, or an installed package. Nothing is ever installed for it: a mistyped name would run a stranger's code. */
function fromModule(name: string, folders: string[]): PluginChoice | undefined {
  const local = isLocalPath(name) || /^[^@].*\.[cm]?js$/.test(name);
  const packageName = /^(@[^/]+\/)?[^/]+/.exec(name)?.[0] ?? name;
  const places = (folder: string): string[] =>
    local
      ? [resolve(folder, name)]
      : (createRequire(join(folder, "index.js")).resolve.paths(name) ?? []).map((path) => join(path, packageName));
  const from = folders.map((folder) => resolve(folder)).find((folder) => places(folder).some((one) => existsSync(one)));
  if (!from && local) throw new Error(`The auth plugin ${name} is not in ${folders.join(" or ")}.`);
  if (!from) return undefined;
  const specifier = local ? resolve(from, name) : name;
  return { name, load: async () => (await import("./plugin-module.js")).importPlugin(specifier, from, local) };
}

function loaded(plugin: AuthPlugin): PluginChoice {
  return { name: plugin.name, matches: plugin.matches?.bind(plugin), load: () => Promise.resolve(plugin) };
}
