import { buildWithCredential, credentialPlace, place } from "./credential-place.js";
import { givenAddress } from "./given.js";
import { type Grant, Tokens } from "./oauth2-tokens.js";
import { addressSlot } from "./placements.js";
import type { AuthContext, AuthPlugin } from "./plugin.js";
import { isSecretName } from "./secrets.js";
import { type PluginContext, pluginSettings } from "./settings.js";
import { variableName } from "./slots.js";

const KEYS = [
  "tokenUrl",
  "clientId",
  "clientSecret",
  "clientAuth",
  "grantType",
  "refreshToken",
  "refreshTokenFile",
  "scope",
  "scopes",
  "audience",
  "resource",
  "tokenOption",
] as const;

const TOKEN_TIMEOUT_MS = 20_000;

/** By the SDK's auth options, which outlive its clients: a rotated refresh token must too. */
const tokensOf = new WeakMap<object, Tokens>();

/** The client is given a plain token and is built again with the next, so it need know nothing of OAuth. */
export const oauth2 = (builderFor: (packageName: string) => Promise<AuthPlugin>): AuthPlugin => ({
  name: "oauth2",

  async createClient(context) {
    const { sdk, client, authOptions } = context;
    const named = pluginSettings(context, KEYS, { fromOptions: false }).find("tokenOption")?.value.split(".");
    const scheme = /^authorization$/i.test(named?.at(-1) ?? "") ? "Bearer " : "";
    const where = named ? { path: named, scheme } : credentialPlace(client, "TOKEN");
    if (!where) {
      throw new Error(`The types of ${client.name} do not show where a token goes. Set auth.token_option of ${sdk}.`);
    }
    const tokens = tokensOf.get(authOptions) ?? new Tokens(grantOf(context));
    tokensOf.set(authOptions, tokens);
    const token = await tokens.current();
    context.reportSource("the OAuth 2 server");
    context.renewWhen({ expired: () => Date.now() >= token.renewAt, rejected: () => void (token.renewAt = 0) });

    const builder = await builderFor(context.packageName);
    // No other credential may take the token's place, and the client has no use for the OAuth client's.
    const env = Object.fromEntries(Object.entries(context.env).filter(([name]) => !isSecretName(name)));
    const quiet = { env, authOptions: {}, reportSource: (): void => undefined, reportMissing: (): void => undefined };
    const addressed = { ...context.options };
    const [base, slot] = [givenAddress(context, addressed), addressSlot(client)];
    if (base && slot && builder.places) place(addressed, slot.path, base.value.replace(/\/$/, ""));
    return buildWithCredential(where, token.value, addressed, (options) =>
      builder.createClient({ ...context, ...quiet, options }),
    );
  },
});

/** `defaults` are for the keys that neither `auth` nor a variable sets. */
export function grantOf(
  context: PluginContext & Pick<AuthContext, "registerSecret">,
  defaults: Partial<Record<(typeof KEYS)[number], string>> = {},
): Grant {
  const { find } = pluginSettings(context, KEYS, { fromOptions: false });
  const text = (key: (typeof KEYS)[number]): string | undefined =>
    find(key)?.value ?? (key === "scope" && find("scopes") ? undefined : defaults[key]);
  const required = (key: (typeof KEYS)[number]): string => {
    const value = text(key);
    if (value) return value;
    throw new Error(`OAuth 2 needs ${key}. Set it under auth, or set ${variableName(context.sdk, key)}.`);
  };
  const oneOf = (key: (typeof KEYS)[number], ...choices: string[]): string | undefined => {
    const value = text(key);
    if (value === undefined || choices.includes(value)) return value;
    throw new Error(`The ${key} of ${context.sdk} must be ${choices.join(" or ")}.`);
  };

  const tokenUrl = required("tokenUrl");
  if (!/^https?:\/\//.test(tokenUrl) || !URL.canParse(tokenUrl)) throw new Error("tokenUrl must be an HTTP(S) URL.");
  const implied = text("refreshToken") || text("refreshTokenFile") ? "refresh_token" : "client_credentials";
  const refreshing = (oneOf("grantType", "client_credentials", "refresh_token") ?? implied) === "refresh_token";
  const clientId = required("clientId");
  const clientSecret = refreshing ? text("clientSecret") : required("clientSecret");
  if (clientSecret) context.registerSecret(clientSecret);
  const parameters = { scope: text("scope") ?? text("scopes"), audience: text("audience"), resource: text("resource") };
  return {
    tokenUrl,
    clientId,
    clientSecret,
    clientAuth: oneOf("clientAuth", "basic", "body"),
    ...(refreshing && {
      refreshTokenFile: text("refreshTokenFile"),
      refreshToken: text("refreshTokenFile") ? text("refreshToken") : required("refreshToken"),
    }),
    parameters: Object.fromEntries(Object.entries(parameters).flatMap(([key, one]) => (one ? [[key, one]] : []))),
    timeoutMs: TOKEN_TIMEOUT_MS,
    registerSecret: (value) => context.registerSecret(value),
  };
}
