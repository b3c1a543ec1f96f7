import { pathOfValue } from "../../../auth/credential-place.js";
import type { AuthContext, AuthPlugin } from "../../../auth/plugin.js";
import { embeddedSecrets, secretsIn } from "../../../auth/secrets.js";
import { type VariableScope, visibleVariables, withOwnVariables } from "../../../auth/variable-scope.js";
import type { ClientSpec } from "../../../catalog/operation.js";
import type { SdkSettings } from "../../../config/settings.js";
import { CallError } from "../../../contract/call-error.js";
import { findExport } from "../../../values/find-export.js";
import { type Callable, property } from "../../../values/members.js";
import { messageOf } from "../../../values/shapes.js";
import { building, signingIn, trustAddresses } from "../../../wire/scope.js";
import type { CredentialReport } from "../../source.js";
import { bindOptions } from "./bind-options.js";
import type { Lease } from "./lease.js";
import { make } from "./make.js";
import { setProperties } from "./set-properties.js";

export interface ClientOrder {
  sdk: SdkSettings;
  packageName: string;
  module: unknown;
  spec: ClientSpec;
  plugin: AuthPlugin;
  secrets: Set<string>;
  scope: VariableScope;
  authOptions: Record<string, unknown>;
  lease: Lease;
  /** A client that the package exports ready-made, which `construct` hands over as it is. */
  existing?: unknown;
}

/** Has the plugin build one client. */
export async function buildClient(order: ClientOrder): Promise<{ client: unknown; credential: CredentialReport }> {
  const { sdk, packageName, module, spec, plugin, secrets, scope, authOptions, lease } = order;
  const exported = findExport(module, spec.exportPath);
  const credential: CredentialReport = {};
  const register = (values: string[]): void => values.forEach((value) => value && secrets.add(value));
  const env = visibleVariables(scope, process.env);
  // The SDK may read these by itself.
  const own = secretsIn(Object.fromEntries(Object.entries(env).filter(([name]) => scope.owns(name))));
  register(own);

  const context: AuthContext = {
    sdk: sdk.name,
    packageName,
    module,
    client: spec,
    exported: exported?.value,
    options: sdk.options,
    authOptions,
    env,
    prefixes: scope.prefixes,
    readOnly: sdk.allowMutating !== true && !(Array.isArray(sdk.allowMutating) && sdk.allowMutating.length > 0),
    async construct(options) {
      register(secretsIn(options));
      trustAddresses(options);
      if (order.existing !== undefined) return order.existing;
      if (!exported) throw notExported(order);
      const ready = readyMade(order, exported.value, options);
      if (ready) return ready;
      try {
        const parameters = bindOptions(spec, options);
        return await building(() => {
          const client = withOwnVariables(scope, () => make(spec, exported, parameters));
          lease.watch(client, spec);
          return client;
        });
      } catch (error) {
        throw notConstructed(order, error, credential);
      }
    },
    reportSource: (source) => void (credential.source = source),
    reportMissing: (advice) =>
      void (credential.missing = credential.missing ? `${credential.missing} ${advice}` : advice),
    registerSecret: (value) => register([value, ...embeddedSecrets(value)]),
    renewWhen: (renewal) => void (lease.renewal = renewal),
  };

  try {
    const client: unknown = await signingIn(() => plugin.createClient(context));
    if (!client) throw new Error(`The auth plugin "${plugin.name}" returned no client.`);
    setProperties(client, sdk);
    trustAddresses(client);
    const [wired] = own.flatMap((secret) => pathOfValue(sdk.clientProperties, secret)?.join(".") ?? []);
    if (wired && credential.missing) return { client, credential: { source: `client_properties.${wired}` } };
    return { client, credential };
  } catch (error) {
    if (error instanceof CallError) throw error;
    throw new CallError({ code: "auth", origin: "auth", message: messageOf(error), hint: credential.missing });
  }
}

/** A default export that is an instance of the client is already set up. It serves unless there is something to set. */
function readyMade(
  { module, spec, scope }: ClientOrder,
  type: Callable,
  options: Readonly<Record<string, unknown>>,
): unknown {
  // It may have read the package's usual variable at import, which is at most one name's credential.
  if (scope.twinned) return undefined;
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

export function notConstructed({ sdk, spec }: ClientOrder, error: unknown, { missing }: CredentialReport): CallError {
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
