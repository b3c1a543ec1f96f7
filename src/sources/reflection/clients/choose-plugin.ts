import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import type { AuthPlugin } from "../../../auth/plugin.js";
import { isLocalPath } from "../../../config/sdk-name.js";
import { FAMILIES } from "../../../families/families.js";
import { nearest } from "../../../text/did-you-mean.js";

/** A plugin whose code is loaded only when a client is built. */
export interface PluginChoice extends Pick<AuthPlugin, "name" | "matches"> {
  /** It is a file or package that the config names, so loading it runs the user's code. */
  isModule?: true;
  load(): Promise<AuthPlugin>;
}

const loadGeneric = async (): Promise<AuthPlugin> => (await import("../../../auth/generic.js")).generic;

/** In the order in which they are tried. */
const BUILT_IN: PluginChoice[] = [
  ...FAMILIES,
  { name: "oauth2", load: async () => (await import("../../../auth/oauth2.js")).oauth2(tokenTaker) },
  { name: "none", load: async () => (await import("../../../auth/none.js")).none },
  { name: "generic", matches: () => true, load: loadGeneric },
];

function tokenTaker(packageName: string): Promise<AuthPlugin> {
  return FAMILIES.find((family) => family.takesToken && family.matches(packageName))?.load() ?? loadGeneric();
}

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
  const load = async (): Promise<AuthPlugin> =>
    (await import("./plugin-module.js")).importPlugin(specifier, from, local);
  return { name, isModule: true, load };
}

function loaded(plugin: AuthPlugin): PluginChoice {
  return { name: plugin.name, matches: plugin.matches?.bind(plugin), load: () => Promise.resolve(plugin) };
}
