import { type KeyObject, createPrivateKey, sign } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { type Token, expiring } from "../../auth/oauth2-tokens.js";
import type { AuthContext } from "../../auth/plugin.js";
import type { Setting } from "../../auth/settings.js";
import { isRecord, messageOf } from "../../values/shapes.js";
import { signingIn } from "../../wire/scope.js";

const ENDINGS = ["APP_ID", "APP_INSTALLATION_ID", "APP_PRIVATE_KEY"];
const TIMEOUT_MS = 20_000;
/** A token lasts an hour, unless the answer says otherwise. */
const USUAL_LIFE_MS = 3_600_000;
const CLOCK_TOLERANCE_MS = 30_000;

export interface App {
  id: Setting;
  installation: Setting;
  key: Setting;
}

/** By the SDK's auth options, which outlive its clients. */
const tokensOf = new WeakMap<object, Token>();

/** The app that is set under one of `prefixes`. Part of one is an error, or calls would be anonymous in silence. */
export function findApp({ env, prefixes: own }: AuthContext, prefixes: readonly string[]): App | undefined {
  for (const prefix of prefixes) {
    const settings = ENDINGS.map((ending) => `${prefix}_${ending}`).map((source) => ({
      source,
      value: env[source]?.trim() ?? "",
    }));
    const [id, installation, key] = settings;
    if (id?.value && installation?.value && key?.value) return { id, installation, key };
    const lacking = settings.filter(({ value }) => !value).map(({ source }) => source);
    if (lacking.length < ENDINGS.length && own.includes(prefix))
      throw new Error(`A GitHub App is only partly set up. Set ${lacking.join(" and ")} too.`);
  }
  return undefined;
}

/** The installation's token. The client is built again when it is about to expire, or has been refused. */
export async function installationToken(context: AuthContext, app: App, api: string): Promise<string> {
  const known = tokensOf.get(context.authOptions);
  const token = known && Date.now() < known.renewAt ? known : await signingIn(() => signIn(context, app, api));
  tokensOf.set(context.authOptions, token);
  context.reportSource(`the GitHub App ${app.id.value}, installation ${app.installation.value}`);
  context.renewWhen({ expired: () => Date.now() >= token.renewAt, rejected: () => void (token.renewAt = 0) });
  return token.value;
}

async function signIn(context: AuthContext, app: App, api: string): Promise<Token> {
  const key = privateKey(context, app.key);
  const url = `${api}/app/installations/${encodeURIComponent(app.installation.value)}/access_tokens`;
  const ask = (now: number): Promise<Response> => {
    const jwt = signedClaims(app.id.value, key, now);
    context.registerSecret(jwt);
    const headers = { accept: "application/vnd.github+json", authorization: `Bearer ${jwt}`, "user-agent": "sdk2mcp" };
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    return fetch(url, { method: "POST", headers, redirect: "manual", signal }).catch((error: unknown) => {
      const why = messageOf((isRecord(error) && error.cause) || error);
      throw new Error(`GitHub at ${api} did not answer the app's sign-in: ${why}`, { cause: error });
    });
  };
  const timeOf = ({ headers }: Response): number => Date.parse(headers.get("date") ?? "") || Date.now();

  let response = await ask(Date.now());
  // The claims are judged by GitHub's clock.
  if (response.status === 401 && Math.abs(timeOf(response) - Date.now()) > CLOCK_TOLERANCE_MS) {
    await response.body?.cancel();
    response = await ask(timeOf(response));
  }
  const body: unknown = await response.json().catch(() => undefined);
  const { token, expires_at: expiry, message } = isRecord(body) ? body : {};
  if (!response.ok || typeof token !== "string" || !token) {
    const suspects = response.status === 404 ? app.installation.source : `${app.id.source} and ${app.key.source}`;
    const said = typeof message === "string" ? `, ${message}` : "";
    const advice = response.status >= 500 ? "Try again later." : `Check ${suspects}.`;
    throw new Error(`GitHub gave the app no token (${response.status}${said}). ${advice}`);
  }
  const lifeMs = Date.parse(String(expiry)) - timeOf(response);
  return expiring(token, Date.now(), Number.isNaN(lifeMs) ? USUAL_LIFE_MS : lifeMs);
}

/** A variable holds the PEM itself, with its line breaks escaped or not; its base64; or the path of its file. */
function privateKey(context: AuthContext, { value, source }: Setting): KeyObject {
  try {
    const written = (): string => (existsSync(value) ? readFileSync(value) : Buffer.from(value, "base64")).toString();
    const pem = value.includes("-----BEGIN") ? value.replaceAll("\\n", "\n") : written();
    const key = createPrivateKey(pem);
    context.registerSecret(pem.trim());
    return key;
  } catch (error) {
    throw new Error(`${source} is neither a private key in PEM form nor the path of one.`, { cause: error });
  }
}

/** GitHub takes a JWT that lasts ten minutes at most, and advises dating it a minute back. */
function signedClaims(appId: string, key: KeyObject, now: number): string {
  const issued = Math.floor(now / 1000) - 60;
  const signed = [
    { alg: "RS256", typ: "JWT" },
    { iat: issued, exp: issued + 600, iss: /^\d+$/.test(appId) ? Number(appId) : appId },
  ]
    .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
    .join(".");
  return `${signed}.${sign("sha256", Buffer.from(signed), key).toString("base64url")}`;
}
