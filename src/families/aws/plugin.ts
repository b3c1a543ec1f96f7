import { fromIni, fromNodeProviderChain, fromTemporaryCredentials } from "@aws-sdk/credential-providers";
import { givenAddress } from "../../auth/given.js";
import type { AuthContext, AuthPlugin } from "../../auth/plugin.js";
import { type PluginSettings, pluginSettings } from "../../auth/settings.js";
import { declares, variableName } from "../../auth/slots.js";
import { property } from "../../values/members.js";
import { isRecord, messageOf } from "../../values/shapes.js";
import { signingIn } from "../../wire/scope.js";
import { followBucketRegions } from "./bucket-regions.js";

const KEYS = [
  "profile",
  "region",
  "accessKeyId",
  "secretAccessKey",
  "sessionToken",
  "roleArn",
  "role",
  "externalId",
  "roleSessionName",
  "stsEndpoint",
] as const;

type Find = PluginSettings<(typeof KEYS)[number]>["find"];
type Provider = ReturnType<typeof fromIni>;

export const aws: AuthPlugin = {
  name: "aws",
  addresses: true,

  async createClient(context) {
    const { find, options } = pluginSettings(context, KEYS);
    const endpoint = givenAddress(context, options)?.value;
    const profile = find("profile")?.value;
    const region = regionOf(context, find, profile);
    const base = identity(context, find, options.credentials, region);
    const { provider, source } = inRole(base, find, region, context);
    const credentials = registering(provider, context);

    let first: Awaited<ReturnType<Provider>> | undefined;
    try {
      first = await credentials();
    } catch (error) {
      const advice = "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or check auth in the config.";
      throw new Error(`No AWS credential came from ${source}: ${messageOf(error).replace(/\.$/, "")}. ${advice}`, {
        cause: error,
      });
    }
    context.reportSource(source);

    const settings = {
      maxAttempts: 1,
      // Otherwise SQS sends a signed request to whatever host an agent writes in QueueUrl.
      ...(declares(context.client, "useQueueUrlAsEndpoint") && { useQueueUrlAsEndpoint: false }),
      ...(profile && { profile }),
      ...(region && { region }),
      ...(endpoint && { endpoint }),
      ...options,
      // The client asks once, and again near expiry.
      credentials: () => {
        const fetched = first;
        first = undefined;
        return fetched ? Promise.resolve(fetched) : credentials();
      },
    };
    const client = await context.construct(settings);
    await requireRegion(client, context.sdk);
    if (declares(context.client, "followRegionRedirects") && options.followRegionRedirects === undefined) {
      // They share its connections, which close with it.
      const requestHandler = property(property(client, "config"), "requestHandler");
      followBucketRegions(client, (other) => context.construct({ ...settings, requestHandler, region: other }));
    }
    return client;
  },
};

/** A profile's own region is left for the client to read. */
function regionOf({ env }: AuthContext, find: Find, profile: string | undefined): string | undefined {
  const fallback = profile || env.AWS_REGION ? [] : ["AWS_DEFAULT_REGION"];
  return find("region", ...fallback)?.value;
}

interface Identity {
  provider: Provider;
  source: string;
}

function identity(context: AuthContext, find: Find, given: unknown, region: string | undefined): Identity {
  if (isProvider(given)) return { provider: given, source: "options.credentials" };
  if (given !== undefined) {
    const inner = pluginSettings({ ...context, env: {}, authOptions: {}, options: isRecord(given) ? given : {} }, KEYS);
    const keys = staticKeys(inner.find, context.sdk);
    if (!keys) throw new Error(`options.credentials of ${context.sdk} needs accessKeyId and secretAccessKey.`);
    return { ...keys, source: "options.credentials" };
  }
  const profile = find("profile");
  const clientConfig = { ...(region && { region }), ...(profile && { profile: profile.value }) };
  // A named profile that is missing must fail, rather than fall down the chain to another identity.
  const named = profile && {
    provider: fromIni({ profile: profile.value, clientConfig, ignoreCache: true }),
    source: `the profile ${profile.value}`,
  };
  return (
    staticKeys(find, context.sdk) ??
    named ?? { provider: fromNodeProviderChain({ clientConfig, ignoreCache: true }), source: "the default AWS chain" }
  );
}

function staticKeys(find: Find, sdk: string): Identity | undefined {
  const [id, secret] = [find("accessKeyId"), find("secretAccessKey")];
  // An SDK named `aws` owns the chain's variables, and the chain knows how they rank against AWS_PROFILE.
  if ((!id && !secret) || id?.source === "AWS_ACCESS_KEY_ID") return undefined;
  if (!id || !secret) {
    const lacking = variableName(sdk, id ? "secretAccessKey" : "accessKeyId");
    throw new Error(`${(id ?? secret)?.source} is only half of an AWS key. Set ${lacking} too.`);
  }
  const keys = { accessKeyId: id.value, secretAccessKey: secret.value, sessionToken: find("sessionToken")?.value };
  return { provider: () => Promise.resolve({ ...keys }), source: id.source };
}

function inRole(base: Identity, find: Find, region: string | undefined, context: AuthContext): Identity {
  const role = [find("roleArn"), find("role")].find((one) => one && one.source !== "AWS_ROLE_ARN");
  if (!role) return base;
  const [endpoint, profile] = [find("stsEndpoint")?.value, find("profile")?.value];
  const provider = fromTemporaryCredentials({
    masterCredentials: registering(base.provider, context),
    params: {
      RoleArn: role.value,
      RoleSessionName: find("roleSessionName")?.value ?? "sdk2mcp",
      ExternalId: find("externalId")?.value,
    },
    clientConfig: { ...(profile && { profile }), ...(region && { region }), ...(endpoint && { endpoint }) },
  });
  return { provider, source: `the role ${role.value}, assumed with ${base.source}` };
}

function registering(provider: Provider, context: AuthContext): Provider {
  return async (properties) => {
    const keys = await signingIn(() => provider(properties));
    for (const secret of [keys.secretAccessKey, keys.sessionToken]) if (secret) context.registerSecret(secret);
    return keys;
  };
}

async function requireRegion(client: unknown, sdk: string): Promise<void> {
  const region = isRecord(client) && isRecord(client.config) && client.config.region;
  try {
    if (typeof region === "function") await Reflect.apply(region, undefined, []);
  } catch (error) {
    throw new Error(`${sdk} has no usable AWS region (${messageOf(error)}). Set AWS_REGION, or options.region.`, {
      cause: error,
    });
  }
}

function isProvider(value: unknown): value is Provider {
  return typeof value === "function";
}
