import type { AuthPlugin } from "../../../auth/plugin.js";
import { isRecord, messageOf } from "../../../values/shapes.js";
import { importPackage } from "../package/import-package.js";

/** The plugin that a module exports: as its default, as the module itself, or as its only such export. */
export async function importPlugin(specifier: string, from: string, local: boolean): Promise<AuthPlugin> {
  let module: unknown;
  try {
    module = await importPackage({ kind: local ? "local" : "package", specifier, name: specifier, from });
  } catch (error) {
    throw new Error(`The auth plugin ${specifier} failed at import: ${messageOf(error)}`, { cause: error });
  }
  const exports = isRecord(module) ? module : {};
  const main = exports.default;
  const named = new Set(Object.values(exports).filter(isPlugin));
  const plugin = [main, isRecord(main) && main.default, exports, named.size === 1 && [...named][0]].find(isPlugin);
  if (!plugin) throw new Error(`${specifier} is not an auth plugin: its default export must be {name, createClient}.`);
  return plugin;
}

function isPlugin(value: unknown): value is AuthPlugin {
  return isRecord(value) && typeof value.createClient === "function";
}
