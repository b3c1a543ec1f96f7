// Puts what the operator has given where a description's security schemes say.
import { CredentialError } from "../../auth/credential-error.js";
import { type Credential, givenAddress, givenTo } from "../../auth/given.js";
import { type Token, Tokens } from "../../auth/oauth2-tokens.js";
import { grantOf } from "../../auth/oauth2.js";
import { isSecretName } from "../../auth/secrets.js";
import { type Setting, type Variables, findVariable } from "../../auth/settings.js";
import { variableName } from "../../auth/slots.js";
import { variablesEdition } from "../../auth/variable-files.js";
import { variableScope, visibleVariables } from "../../auth/variable-scope.js";
import type { Scheme } from "../../catalog/service.js";
import { familyNames } from "../../families/families.js";
import { messageOf } from "../../values/shapes.js";
import { isListed } from "../../wire/destinations.js";
import { originOf } from "../../wire/request.js";
import { signingIn } from "../../wire/scope.js";
import type { ConnectOptions, CredentialReport } from "../source.js";
import type { Signing } from "./http.js";

/** For a description that does not say. */
const USUAL: Scheme[][] = [[{ kind: "bearer" }], [{ kind: "basic" }]];

/** A scheme with what fills it. A lower `rank` is a better fit. */
type Filled = { scheme: Scheme; source: string; rank: number } & ({ value: string } | { client?: Credential });

export class Credentials {
  private variables: Variables;
  private given: Credential[];
  private edition = variablesEdition();
  private readonly tokens = new Map<string, Tokens>();
  private lastToken?: Token;
  private readonly headers: Record<string, string>;

  constructor(private readonly options: Pick<ConnectOptions, "sdk" | "sdks" | "secrets">) {
    const written = Object.entries(options.sdk.headers ?? {});
    this.headers = Object.fromEntries(written.map(([name, value]) => [name.toLowerCase(), value]));
    [this.variables, this.given] = this.find();
  }

  /** The address that the operator gave, if any. */
  givenBase(): URL | undefined {
    const { baseUrl, graphql } = this.options.sdk;
    const address = baseUrl ?? graphql ?? givenAddress(this.variables)?.value;
    return address === undefined ? undefined : new URL(address);
  }

  report(security: Scheme[][] | undefined): CredentialReport {
    const sources = this.choose(security).map(({ source }) => source);
    if (sources.length > 0) return { source: [...new Set(sources)].join(" and ") };
    const header = Object.keys(this.headers).find(
      (name) => isSecretName(name) || security?.flat().some((one) => headerOf(one) === name),
    );
    if (header) return { source: `headers.${header}` };
    const wanted = (security ?? USUAL).find((schemes) => schemes.length > 0);
    if (!wanted || this.options.sdk.auth?.plugin === "none") return {};
    const names = wanted.map((scheme) => variablesFor(this.options.sdk.name, scheme, wanted.length > 1));
    return { missing: `No credential is set. If the service needs one, set ${names.join(" and ")}.` };
  }

  /** What requests to the origin of `base` carry. */
  async signing(base: URL, security: Scheme[][] | undefined): Promise<Signing> {
    const signing: Signing = { origin: base.origin, headers: {}, query: [], cookies: [] };
    for (const filled of this.choose(security)) {
      const value = "value" in filled ? filled.value : await this.token(filled.scheme, filled.client, base);
      const { scheme } = filled;
      if (scheme.kind === "basic")
        signing.headers.authorization = `Basic ${this.secret(Buffer.from(value).toString("base64"))}`;
      else if (scheme.kind !== "key" || !("value" in filled))
        signing.headers.authorization = `Bearer ${value.replace(/^bearer +/i, "")}`;
      else if (scheme.in === "header") signing.headers[scheme.name.toLowerCase()] = value;
      else if (scheme.in === "query") signing.query.push([scheme.name, value]);
      else signing.cookies.push(`${scheme.name}=${value}`);
    }
    return { ...signing, headers: { ...signing.headers, ...this.headers } };
  }

  /** Told that the service refused the credential. Says whether another may be had. */
  renew(): boolean {
    const { lastToken, edition } = this;
    if (lastToken) lastToken.renewAt = 0;
    this.edition = variablesEdition({ refresh: true });
    if (this.edition === edition) return lastToken !== undefined;
    [this.variables, this.given] = this.find();
    this.tokens.clear();
    return true;
  }

  private find(): [Variables, Credential[]] {
    const { sdk, sdks } = this.options;
    const scope = variableScope(sdk, sdks, familyNames);
    const variables = { prefixes: scope.prefixes, env: visibleVariables(scope, process.env) };
    const { credentials } = givenTo(variables, sdk.options, undefined);
    for (const { secret } of credentials) this.secret(secret.value);
    return [variables, credentials];
  }

  /** The alternative that is filled best. A lone credential fills one scheme of it, never two. */
  private choose(security: Scheme[][] | undefined): Filled[] {
    const plugin = this.options.sdk.auth?.plugin;
    if (plugin === "none" || security?.length === 0) return [];
    const choices = (security ?? USUAL).flatMap((schemes) => {
      const unused = new Set(this.given);
      const filled = schemes.flatMap((scheme) => this.fill(scheme, unused) ?? []);
      const open = schemes.filter(
        (scheme) => !filled.some((one) => one.scheme === scheme) && !(headerOf(scheme) in this.headers),
      );
      return filled.length > 0
        ? [{ filled, rank: open.length * 10 + Math.max(...filled.map(({ rank }) => rank)) }]
        : [];
    });
    const [best] = choices.sort((a, b) => a.rank - b.rank);
    if (best || plugin !== "oauth2") return best?.filled ?? [];
    return [{ scheme: { kind: "bearer" }, source: "the OAuth 2 server", rank: 0 }];
  }

  private fill(scheme: Scheme, unused: Set<Credential>): Filled | undefined {
    const { sdk } = this.options;
    const takesToken = scheme.kind === "bearer" || scheme.kind === "oauth2";
    if (takesToken && sdk.auth?.plugin === "oauth2") return { scheme, source: "the OAuth 2 server", rank: -1 };
    const own = this.named(scheme);
    if (own) return { scheme, value: this.secret(own.value), source: own.source, rank: 0 };
    const fits: Credential["kind"][] = {
      key: ["key" as const, "token" as const],
      basic: ["basic" as const, "client" as const],
      bearer: ["token" as const, "key" as const],
      oauth2: [
        "token" as const,
        ...(scheme.kind === "oauth2" && scheme.tokenUrl ? ["client" as const] : []),
        "key" as const,
      ],
    }[scheme.kind];
    // Some services take a lone key as the user's name.
    if (scheme.kind === "basic") fits.push("key");
    for (const [rank, kind] of fits.entries()) {
      const found = [...unused].find((credential) => credential.kind === kind);
      if (!found) continue;
      unused.delete(found);
      const { id, secret } = found;
      const source = id ? `${id.source} and ${secret.source}` : secret.source;
      if (scheme.kind === "oauth2" && id) return { scheme, client: found, source, rank: 0 };
      const value = scheme.kind !== "basic" ? secret.value : id ? `${id.value}:${secret.value}` : `${secret.value}:`;
      // A pair's password can be the same variable as a lone token, and the pair is then what was meant.
      return { scheme, value, source, rank: kind === "basic" ? 0 : rank + 1 };
    }
    return undefined;
  }

  /** `<NAME>_<ID>`, or an option of that name. */
  private named({ id, kind }: Scheme): Setting | undefined {
    if (id === undefined || kind === "basic") return undefined;
    const written = this.options.sdk.options[id];
    if (typeof written === "string" && written) return { value: written, source: `options.${id}` };
    return findVariable(this.variables, id);
  }

  private async token(scheme: Scheme, client: Credential | undefined, base: URL): Promise<string> {
    const { name, auth, allowedHosts } = this.options.sdk;
    const { tokenUrl, scopes = [] } = scheme.kind === "oauth2" ? scheme : {};
    const key = JSON.stringify([tokenUrl, scopes]);
    try {
      let tokens = this.tokens.get(key);
      if (!tokens) {
        const { plugin: _name, ...authOptions } = auth ?? { plugin: "" };
        const described = tokenUrl && new URL(tokenUrl, base).href;
        const defaults = {
          tokenUrl: described,
          scope: scopes.join(" "),
          clientId: client?.id?.value,
          clientSecret: client?.secret.value,
        };
        const context = { sdk: name, env: this.variables.env, options: {}, authOptions };
        const grant = grantOf({ ...context, registerSecret: (value) => void this.secret(value) }, defaults);
        const origin = originOf(grant.tokenUrl);
        if (grant.tokenUrl === described && allowedHosts && !isListed(origin, allowedHosts))
          throw new Error(`The description's token URL is on ${origin.host}, which is not in allowed_hosts.`);
        // A rotated refresh token must not be spent by two holders.
        const shared =
          (grant.refreshToken ?? grant.refreshTokenFile)
            ? (refreshing.get(this.options.sdk) ?? new Tokens(grant))
            : undefined;
        if (shared) refreshing.set(this.options.sdk, shared);
        this.tokens.set(key, (tokens = shared ?? new Tokens(grant)));
      }
      const source = tokens;
      this.lastToken = await signingIn(() => source.current());
      return this.lastToken.value;
    } catch (error) {
      throw new CredentialError(messageOf(error), { cause: error });
    }
  }

  private secret(value: string): string {
    this.options.secrets.add(value);
    return value;
  }
}

const refreshing = new WeakMap<object, Tokens>();

function headerOf(scheme: Scheme): string {
  if (scheme.kind !== "key") return "authorization";
  return { header: scheme.name.toLowerCase(), cookie: "cookie", query: "" }[scheme.in];
}

function variablesFor(sdk: string, scheme: Scheme, isOneOfSeveral: boolean): string {
  const named = (...endings: string[]): string => endings.map((ending) => variableName(sdk, ending)).join(" and ");
  if (scheme.kind === "basic") return named("USERNAME", "PASSWORD");
  if (scheme.kind === "oauth2" && scheme.tokenUrl)
    return `${named("CLIENT_ID", "CLIENT_SECRET")}, or ${named("TOKEN")}`;
  return named(isOneOfSeveral && scheme.id ? scheme.id : scheme.kind === "key" ? "API_KEY" : "TOKEN");
}
