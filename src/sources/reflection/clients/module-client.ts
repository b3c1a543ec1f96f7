import { credentialFields } from "../../../auth/credential-field.js";
import type { ClientSpec } from "../../../catalog/operation.js";
import type { SdkSettings } from "../../../config/settings.js";
import { CallError } from "../../../contract/call-error.js";
import { isCallable, property } from "../../../values/members.js";

const CREDENTIAL_SETTERS = ["setApiKey", "setAccessToken", "setAuthToken", "setBearerToken", "setToken"];

export interface ModuleClient {
  spec: ClientSpec;
  instance: unknown;
  /** Where the operations are to be looked up. */
  module: unknown;
}

/** A package that exports its client ready-made, to be given a credential through a setter, a field or `client_properties`. */
export function moduleClient(
  module: unknown,
  sdk: SdkSettings,
  hasClients: boolean,
  twinned: boolean,
): ModuleClient | undefined {
  const main = property(module, "default");
  const roots = [property(main, "default"), main, module].filter((root) => root !== undefined);
  const setterOf = (root: unknown): string | undefined =>
    CREDENTIAL_SETTERS.find((name) => isCallable(property(root, name)));
  const hasField = (root: unknown): boolean => !hasClients && !twinned && credentialFields(root).length > 0;
  const shared =
    roots.find(setterOf) ?? roots.find(hasField) ?? (sdk.clientProperties && !hasClients ? roots[0] : undefined);
  if (shared === undefined) return undefined;
  const credentialSetter = setterOf(shared);
  const spec: ClientSpec = { name: sdk.module, exportPath: [], kind: "factory", signatures: [], credentialSetter };
  if (!twinned) return { spec, instance: shared, module };

  // Node loads a package once, so the two names would overwrite each other's credential.
  const type = property(shared, "constructor");
  if (!isCallable(type) || Object.is(type, Object) || isCallable(shared)) {
    throw new CallError({
      code: "sdk_unavailable",
      origin: "auth",
      message: `${sdk.module} keeps one credential for the whole process, so it cannot be served under two names.`,
      hint: "Run one server for each credential.",
    });
  }
  const instance: unknown = Reflect.construct(type, []);
  return { spec, instance, module: { default: instance } };
}
