import type { AuthContext, AuthPlugin } from "../../auth/plugin.js";
import type { ClientSpec } from "../../catalog/operation.js";
import type { SdkSettings } from "../../config/settings.js";
import { messageOf } from "../../config/shape.js";
import { CallError } from "../result.js";
import { bindOptions } from "./bind-options.js";
import { type Callable, findExport, property } from "./find-export.js";
import { setProperties } from "./set-properties.js";

/** What a plugin said of a client's credential. */
export interface CredentialReport {
  source?: string;
  /** What to set, where there is none. */
  missing?: string;
}

export interface ClientOrder {
  sdk: SdkSettings;
  packageName: string;
  module: unknown;
  spec: ClientSpec;
  plugin: AuthPlugin;
  secrets: Set<string>;
}

/** Has the plugin build one client. */
export async function buildClient(order: ClientOrder): Promise<{ client: unknown; credential: CredentialReport }> {
  const { sdk, packageName, module, spec, plugin, secrets } = order;
  const exported = findExport(module, spec.exportPath);
  const credential: CredentialReport = {};
  const { plugin: _name, ...authOptions } = sdk.auth ?? { plugin: plugin.name };

  const context: AuthContext = {
    sdk: sdk.name,
    packageName,
    module,
    client: spec,
    exported: exported?.value,
    options: sdk.options,
    authOptions,
    env: process.env,
    async construct(options) {
      if (!exported) throw notExported(order);
      const ready = readyMade(order, exported.value, options);
      if (ready) return ready;
      try {
        const parameters = bindOptions(spec, options);
        const { owner, value } = exported;
        const client: unknown =
          spec.kind === "class" ? Reflect.construct(value, parameters) : await value.apply(owner, parameters);
        return client;
      } catch (error) {
        throw notConstructed(order, error, credential);
      }
    },
    reportSource: (source) => void (credential.source = source),
    reportMissing: (advice) => void (credential.missing = advice),
    registerSecret: (value) => void (value && secrets.add(value)),
  };

  try {
    const client: unknown = await plugin.createClient(context);
    if (!client) throw new Error(`The auth plugin "${plugin.name}" returned no client.`);
    setProperties(client, sdk);
    return { client, credential };
  } catch (error) {
    if (error instanceof CallError) throw error;
    throw new CallError({ code: "auth", origin: "auth", message: messageOf(error), hint: credential.missing });
  }
}

/** A default export that is an instance of the client is already set up. It serves unless there is something to set. */
function readyMade({ module, spec }: ClientOrder, type: Callable, options: Readonly<Record<string, unknown>>): unknown {
  if (spec.kind !== "class" || spec.credentialSetter || Object.values(options).some((one) => one !== undefined))
    return undefined;
  const main = property(module, "default");
  return [main, property(main, "default")].find((one) => one instanceof type);
}

function notExported({ packageName, spec }: ClientOrder): CallError {
  return new CallError({
    code: "sdk_unavailable",
    origin: "sdk",
    message: `The types of ${packageName} declare ${spec.name}, but the package does not export it.`,
    hint: "Check that the package and its types have the same version, or choose another client with `client:`.",
  });
}

function notConstructed({ sdk, spec }: ClientOrder, error: unknown, { missing }: CredentialReport): CallError {
  const message = `The ${spec.name} client of ${sdk.name} cannot be built: ${messageOf(error).replace(/\.$/, "")}.`;
  const options = `Check the options of ${sdk.name} in the config.`;
  return new CallError(
    missing
      ? {
          code: "auth",
          origin: "auth",
          message: `${message} ${missing}`,
          hint: `If it needs no credential: ${options}`,
        }
      : { code: "sdk_unavailable", origin: "sdk", message, hint: options },
  );
}
