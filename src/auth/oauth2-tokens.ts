import { readFile, rename, writeFile } from "node:fs/promises";
import { isRecord, messageOf } from "../values/shapes.js";

/** A token is renewed this long before it expires, or half way through a shorter life. */
const MARGIN_MS = 60_000;

export interface Grant {
  tokenUrl: string;
  clientId: string;
  clientSecret?: string;
  /** How the client's own secret is sent. Absent: in a Basic header, and if that is refused, in the body. */
  clientAuth?: string;
  refreshToken?: string;
  /** Holds the refresh token, so that a rotated one outlives the process. */
  refreshTokenFile?: string;
  /** `scope`, `audience` and `resource`. */
  parameters: Record<string, string>;
  timeoutMs: number;
  registerSecret(value: string): void;
}

export interface Token {
  value: string;
  /** On the clock of `Date.now()`, which runs on while a machine sleeps. */
  renewAt: number;
}

export function expiring(value: string, from: number, lifeMs: number): Token {
  return { value, renewAt: from + lifeMs - Math.min(MARGIN_MS, lifeMs / 2) };
}

interface Answer {
  status: number;
  body: Record<string, unknown>;
}

/** One SDK's access tokens. However many callers wait, one request is made. */
export class Tokens {
  private token?: Token;
  private pending?: Promise<Token>;
  private rotated?: string;
  private inBody: boolean;

  constructor(private readonly grant: Grant) {
    this.inBody = grant.clientAuth === "body" || !grant.clientSecret;
  }

  current(): Promise<Token> {
    if (this.token && Date.now() < this.token.renewAt) return Promise.resolve(this.token);
    return (this.pending ??= this.obtain().finally(() => (this.pending = undefined)));
  }

  private async obtain(): Promise<Token> {
    const { grant } = this;
    const refreshToken = (await this.stored()) ?? this.rotated ?? grant.refreshToken;
    if (grant.refreshTokenFile && !refreshToken) throw new Error(`${grant.refreshTokenFile} holds no refresh token.`);
    if (refreshToken) grant.registerSecret(refreshToken);
    const asked = Date.now();
    let answer = await this.post(refreshToken, this.inBody);
    if (!this.inBody && !grant.clientAuth && refusesClient(answer)) {
      const second = await this.post(refreshToken, true);
      this.inBody = !refusesClient(second);
      if (this.inBody) answer = second;
    }

    const { access_token: value, refresh_token: next, id_token: identity, expires_in: life } = answer.body;
    for (const secret of [value, next, identity]) if (typeof secret === "string") grant.registerSecret(secret);
    if (answer.status >= 300 || typeof value !== "string" || !value) throw refusal(answer, !!refreshToken);
    if (refreshToken && typeof next === "string" && next && next !== refreshToken) await this.keep(next);
    const lifeMs = Number(life) > 0 ? Number(life) * 1000 : Infinity;
    return (this.token = expiring(value, asked, lifeMs));
  }

  private async post(refreshToken: string | undefined, inBody: boolean): Promise<Answer> {
    const { tokenUrl, clientId, clientSecret = "", parameters, timeoutMs } = this.grant;
    const body = new URLSearchParams({
      ...(refreshToken
        ? { grant_type: "refresh_token", refresh_token: refreshToken }
        : { grant_type: "client_credentials" }),
      ...parameters,
      ...(inBody && { client_id: clientId }),
      ...(inBody && clientSecret && { client_secret: clientSecret }),
    });
    const basic = btoa(`${encodeURIComponent(clientId)}:${encodeURIComponent(clientSecret)}`);
    const headers = { accept: "application/json", ...(!inBody && { authorization: `Basic ${basic}` }) };
    try {
      // A redirect would carry the secret to a host that the operator did not name.
      const signal = AbortSignal.timeout(timeoutMs);
      const response = await fetch(tokenUrl, { method: "POST", headers, body, redirect: "manual", signal });
      const parsed: unknown = await response.json().catch(() => undefined);
      return { status: response.status, body: isRecord(parsed) ? parsed : {} };
    } catch (error) {
      const why = messageOf((isRecord(error) && error.cause) || error);
      throw new Error(`The OAuth 2 server at ${new URL(tokenUrl).origin} did not answer: ${why}`, { cause: error });
    }
  }

  /** The file is read each time, because another process may have rotated the token. */
  private async stored(): Promise<string | undefined> {
    const file = this.grant.refreshTokenFile;
    if (!file || this.rotated) return undefined;
    try {
      return (await readFile(file, "utf8")).trim() || undefined;
    } catch (error) {
      if (isRecord(error) && error.code === "ENOENT") return undefined;
      throw error;
    }
  }

  private async keep(refreshToken: string): Promise<void> {
    // It stays in memory unless the file has it.
    this.rotated = refreshToken;
    const file = this.grant.refreshTokenFile;
    if (!file) return;
    try {
      await writeFile(`${file}.${process.pid}`, `${refreshToken}\n`, { mode: 0o600 });
      await rename(`${file}.${process.pid}`, file);
      this.rotated = undefined;
    } catch (error) {
      throw new Error(`The new refresh token cannot be saved in ${file}: ${messageOf(error)}`, { cause: error });
    }
  }
}

function refusesClient({ status, body }: Answer): boolean {
  return status === 401 || /^(invalid_client|invalid_request|unauthorized_client)$/.test(String(body.error));
}

function refusal({ status, body }: Answer, refreshing: boolean): Error {
  const said = [body.error, body.error_description].filter((text) => typeof text === "string").join(": ");
  const suspect = refreshing && body.error === "invalid_grant" ? "Obtain a new refresh token." : undefined;
  const advice = status >= 500 ? "Try again later." : "Check token_url, client_id, client_secret and scope.";
  return new Error(`The OAuth 2 server gave no token (${status}${said && `, ${said}`}). ${suspect ?? advice}`);
}
