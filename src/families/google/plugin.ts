import { givenAddress } from "../../auth/given.js";
import type { AuthContext, AuthPlugin } from "../../auth/plugin.js";
import { secretsIn } from "../../auth/secrets.js";
import { pluginSettings } from "../../auth/settings.js";
import { declares } from "../../auth/slots.js";
import { isRecord, messageOf } from "../../values/shapes.js";

const KEYS = ["keyFilename", "projectId", "scopes", "apiKey"] as const;
const DEFAULT_SCOPE = "https://www.googleapis.com/auth/cloud-platform";

interface GoogleAuth {
  getClient(): Promise<unknown>;
  jsonContent?: unknown;
}

/** Application default credentials, through the package's own google-auth-library: its major versions do not mix. */
export const google: AuthPlugin = {
  name: "google",

  async createClient(context) {
    const { find, options } = pluginSettings(context, KEYS);
    const base = givenAddress(context, options);
    if (base) Object.assign(options, { ...addressOptions(context, base.value), ...options });
    const file = find("keyFilename");
    const key = find("apiKey");
    const chosen = {
      ...(file && { keyFilename: file.value }),
      ...(find("projectId") && { projectId: find("projectId")?.value }),
      ...(find("scopes") && { scopes: find("scopes")?.value.split(/[\s,]+/) }),
    };
    const written = ["auth", "authClient", "credentials", "keyFile"].find((name) => options[name] !== undefined);
    const ambient = context.env.GOOGLE_APPLICATION_CREDENTIALS && "GOOGLE_APPLICATION_CREDENTIALS";
    const source = written ? `options.${written}` : ((key ?? file)?.source ?? ambient);
    context.reportSource(source || "application default credentials");
    if (key) context.registerSecret(key.value);

    // The Cloud libraries make their own GoogleAuth. The googleapis ones have to be handed one.
    if (declares(context.client, "keyFilename") || !declares(context.client, "auth")) {
      const client = await context.construct({ ...options, ...chosen, ...(key && { apiKey: key.value }) });
      const emulated = isRecord(client) && client.customEndpoint && !client.useAuthWithCustomEndpoint;
      if (isRecord(client) && !emulated && !key) await load(client.authClient ?? client.auth, context);
      return client;
    }
    const { credentials, keyFile, ...others } = options;
    const made = (): Promise<unknown> => newAuth(context, { scopes: [DEFAULT_SCOPE], credentials, keyFile, ...chosen });
    const auth = options.auth ?? key?.value ?? (await made());
    await load(auth, context);
    return context.construct({ ...others, auth });
  },
};

/** The googleapis libraries take a root URL, the gRPC ones a host and a port, and the others an endpoint. */
function addressOptions({ client }: AuthContext, base: string): object {
  if (declares(client, "rootUrl")) return { rootUrl: base };
  if (!declares(client, "servicePath")) return { apiEndpoint: base.replace(/\/$/, "") };
  const { hostname, port, protocol } = new URL(base);
  const isPlain = protocol === "http:";
  const place = { apiEndpoint: hostname, port: Number(port || (isPlain ? 80 : 443)) };
  return isPlain ? { ...place, protocol: "http", fallback: true } : place;
}

async function newAuth({ module }: AuthContext, options: object): Promise<unknown> {
  const roots = isRecord(module) ? [module, module.default, module.google] : [];
  const own = roots
    .map((root) => isRecord(root) && isRecord(root.auth) && root.auth.GoogleAuth)
    .find((one) => typeof one === "function");
  return Reflect.construct(own ?? (await import("google-auth-library")).GoogleAuth, [options]);
}

/** Finds the credential now, so that its absence is an `auth` error, and follows the tokens that it yields. */
async function load(auth: unknown, context: AuthContext): Promise<void> {
  if (!isGoogleAuth(auth)) return;
  const register = (value: unknown): void => secretsIn(value).forEach((secret) => context.registerSecret(secret));
  let client: unknown;
  try {
    client = await auth.getClient();
  } catch (error) {
    // A JSON error quotes the file, which holds the key.
    const why = /JSON/.test(messageOf(error)) ? "the key file is not valid JSON" : messageOf(error).replace(/\.$/, "");
    const advice = "Set GOOGLE_APPLICATION_CREDENTIALS, or run gcloud auth application-default login.";
    throw new Error(`There is no usable Google credential: ${why}. ${advice}`, { cause: error });
  }
  register(auth.jsonContent);
  if (!isRecord(client)) return;
  register({ key: client.key, secret: client._clientSecret, credentials: client.credentials });
  if (typeof client.on === "function") Reflect.apply(client.on, client, ["tokens", register]);
}

function isGoogleAuth(value: unknown): value is GoogleAuth {
  return isRecord(value) && typeof value.getClient === "function";
}
