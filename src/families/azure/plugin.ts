import type { TokenCredential } from "@azure/identity";
import { CredentialError } from "../../auth/credential-error.js";
import { givenAddress } from "../../auth/given.js";
import type { AuthContext, AuthPlugin } from "../../auth/plugin.js";
import { type PluginSettings, type Setting, pluginSettings } from "../../auth/settings.js";
import { declares, variableName } from "../../auth/slots.js";
import type { ClientOption } from "../../catalog/operation.js";
import { isRecord, messageOf } from "../../values/shapes.js";
import { signingIn } from "../../wire/scope.js";

const KEYS = [
  "connectionString",
  "accountName",
  "accountKey",
  "sasToken",
  "apiKey",
  "subscriptionId",
  "tenantId",
  "clientId",
  "clientSecret",
  "authorityHost",
  "disableInstanceDiscovery",
] as const;

/** The host of each storage package's service, under the account's name. */
const STORAGE_HOSTS: Record<string, string> = {
  "@azure/storage-blob": "blob",
  "@azure/storage-queue": "queue",
  "@azure/storage-file-share": "file",
  "@azure/storage-file-datalake": "dfs",
  "@azure/data-tables": "table",
};

type Find = PluginSettings<(typeof KEYS)[number]>["find"];
type Options = Record<string, unknown>;

export const azure: AuthPlugin = {
  name: "azure",

  async createClient(context) {
    const { find, options } = pluginSettings(context, KEYS);
    const storage = STORAGE_HOSTS[context.packageName];
    const shared = (...names: string[]): string[] => (storage ? names.map((name) => `AZURE_STORAGE_${name}`) : []);
    // Storage counts tries, and the other packages count retries.
    const once = context.packageName.startsWith("@azure/storage-") ? { maxTries: 1 } : { maxRetries: 0 };
    if (options.retryOptions === undefined || isRecord(options.retryOptions)) {
      if (declares(context.client, "retryOptions")) options.retryOptions = { ...once, ...options.retryOptions };
    }
    const subscription = find("subscriptionId", "AZURE_SUBSCRIPTION_ID");
    if (declares(context.client, "subscriptionId")) {
      if (subscription) options.subscriptionId = subscription.value;
      else context.reportMissing("No subscription is set. Set AZURE_SUBSCRIPTION_ID, or options.subscriptionId.");
    }

    const address = fillAddress(context, options);
    const ownIdentity = find("accountKey") ?? find("sasToken") ?? find("accountName") ?? find("apiKey");
    // The family's connection string names an account, so it is not for an SDK that has been given another.
    const aimed = ownIdentity !== undefined || (address !== undefined && options[address] !== undefined);
    const connection = find("connectionString", ...(aimed ? [] : shared("CONNECTION_STRING")));
    if (connection) return fromConnectionString(context, connection, options);

    const written = address && options[address];
    const account = find("accountName", ...shared("ACCOUNT", "ACCOUNT_NAME"));
    const accountInUrl = typeof written === "string" ? accountOf(written) : undefined;
    const name = find("accountName")?.value ?? accountInUrl ?? account?.value;
    const familyAccount = context.env.AZURE_STORAGE_ACCOUNT ?? context.env.AZURE_STORAGE_ACCOUNT_NAME;
    const family = (...names: string[]): string[] => (familyAccount && familyAccount !== name ? [] : shared(...names));
    if (storage && address && !written) {
      if (!name) {
        const variables = "AZURE_STORAGE_CONNECTION_STRING, AZURE_STORAGE_ACCOUNT";
        throw new Error(`${context.sdk} has no storage account. Set ${variables}, or options.${address}.`);
      }
      options[address] = `https://${name}.${storage}.core.windows.net`;
    }

    const slot = credentialSlot(context);
    const key = find("accountKey", ...family("KEY", "ACCOUNT_KEY")) ?? find("apiKey");
    const sas = find("sasToken", ...family("SAS_TOKEN"));
    if (!slot) return context.construct(options);
    if (options[slot] !== undefined) context.reportSource(`options.${slot}`);
    else if (key) options[slot] = keyCredential(context, key, name);
    else if (sas && address) {
      context.registerSecret(sas.value);
      context.reportSource(sas.source);
      options[address] = `${String(options[address])}?${sas.value.replace(/^\?/, "")}`;
    } else if (typeof written === "string" && /[?&]sig=/.test(written)) context.reportSource(`options.${address}`);
    else options[slot] = await tokenCredential(context, find);
    return context.construct(options);
  },
};

/** The name of the parameter that takes the service's address, which is filled from `<NAME>_<PARAMETER>`. */
function fillAddress(context: AuthContext, options: Options): string | undefined {
  const { client, sdk, env } = context;
  const base = givenAddress(context, context.options)?.value;
  const isAddress = ({ name, accepts }: ClientOption): boolean =>
    accepts.includes("string") && /(url|uri|endpoint|namespace)(param)?$/i.test(name);
  const name = client.signatures.flat().find(isAddress)?.name;
  if (!name && base && declares(client, "endpoint")) options.endpoint = base;
  if (!name) return undefined;
  const alias = ["url", "endpoint"].find((key) => key in options && !declares(client, key));
  const variables = [name, "url", "endpoint"].map((key) => env[variableName(sdk, key)]?.trim());
  const value = options[name] ?? (alias && options[alias]) ?? base ?? variables.find(Boolean);
  if (alias) delete options[alias];
  if (value) options[name] = value;
  return name;
}

/** The first label of the host, or for an emulator the first segment of the path. */
function accountOf(url: string): string | undefined {
  if (!URL.canParse(url)) return undefined;
  const { hostname, pathname } = new URL(url);
  return /^([a-z0-9]+)\.(?:\w+\.)+core\./.exec(hostname)?.[1] ?? (pathname.split("/")[1] || undefined);
}

function credentialSlot({ client }: AuthContext): string | undefined {
  const parameters = client.signatures.flat();
  const options = [...parameters, ...parameters.flatMap((parameter) => parameter.properties ?? [])];
  return options.find(({ name }) => /^(aad|token)?credentials?/i.test(name))?.name;
}

function fromConnectionString(context: AuthContext, { value, source }: Setting, options: Options): unknown {
  const { client, exported } = context;
  context.registerSecret(value);
  context.reportSource(source);
  const parameter = client.signatures.flat().find(({ name }) => /^connectionString/.test(name));
  if (parameter) return context.construct({ ...options, [parameter.name]: value });
  const factory: unknown = typeof exported === "function" && Reflect.get(exported, "fromConnectionString");
  if (typeof factory !== "function")
    throw new Error(`${source} is set, but ${client.name} takes no connection string.`);
  // Such a factory takes the constructor's other names, such as a table's, between the string and the options.
  const names = client.signatures[0]?.slice(1).filter(({ accepts, optional }) => accepts[0] === "string" && !optional);
  try {
    return Reflect.apply(factory, exported, [value, ...(names ?? []).map(({ name }) => options[name]), options]);
  } catch (error) {
    throw new Error(`The connection string in ${source} cannot be used: ${messageOf(error)}`, { cause: error });
  }
}

function keyCredential(context: AuthContext, { value, source }: Setting, account: string | undefined): unknown {
  const { module } = context;
  context.registerSecret(value);
  context.reportSource(source);
  const named = isRecord(module) && (module.StorageSharedKeyCredential ?? module.AzureNamedKeyCredential);
  if (typeof named !== "function") return { key: value };
  if (!account) throw new Error(`${source} needs the account's name. Set AZURE_STORAGE_ACCOUNT, or auth.accountName.`);
  return Reflect.construct(named, [account, value]);
}

async function tokenCredential(context: AuthContext, find: Find): Promise<TokenCredential> {
  const { ClientSecretCredential, DefaultAzureCredential } = await import("@azure/identity");
  const tenantId = find("tenantId", "AZURE_TENANT_ID")?.value;
  const clientId = find("clientId", "AZURE_CLIENT_ID")?.value;
  const secret = find("clientSecret");
  const common = {
    authorityHost: find("authorityHost", "AZURE_AUTHORITY_HOST")?.value,
    disableInstanceDiscovery: find("disableInstanceDiscovery")?.value === "true",
  };
  for (const value of [secret?.value, context.env.AZURE_CLIENT_SECRET, context.env.AZURE_CLIENT_CERTIFICATE_PASSWORD]) {
    if (value) context.registerSecret(value);
  }

  let inner: TokenCredential;
  if (!secret) inner = new DefaultAzureCredential({ ...common, tenantId, managedIdentityClientId: clientId });
  else if (tenantId && clientId) inner = new ClientSecretCredential(tenantId, clientId, secret.value, common);
  else throw new Error(`${secret.source} needs auth.tenantId and auth.clientId beside it.`);
  const source = secret?.source ?? "DefaultAzureCredential";
  context.reportSource(source);

  return {
    async getToken(scopes, options) {
      try {
        const token = await signingIn(() => inner.getToken(scopes, options));
        if (token) context.registerSecret(token.token);
        return token;
      } catch (error) {
        const advice = "Set AZURE_TENANT_ID, AZURE_CLIENT_ID and AZURE_CLIENT_SECRET, or run az login.";
        throw new CredentialError(`No Azure credential came from ${source}. ${advice} ${messageOf(error)}`);
      }
    },
  };
}
