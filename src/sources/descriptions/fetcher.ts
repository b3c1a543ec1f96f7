import { STATUS_CODES } from "node:http";
import type { Json } from "../../catalog/schema.js";
import { property } from "../../values/members.js";
import { messageOf } from "../../values/shapes.js";
import { isListed } from "../../wire/destinations.js";
import { proxiesIn } from "../../wire/proxy/variables.js";
import { originOf } from "../../wire/request.js";
import { signingIn } from "../../wire/scope.js";
import { Wire } from "../../wire/wire.js";
import { Credentials } from "./credentials.js";
import { type HttpReply, bytesOf, exchange } from "./http.js";
import type { Job } from "./readings.js";

export interface Fetched {
  url: URL;
  bytes: Buffer;
  etag?: string;
}

/** Fetches a description's documents. They go through a wire of their own, for its proxies. */
export class Fetcher {
  private readonly wire: Wire;
  private readonly credentials: Credentials;

  constructor(private readonly job: Job) {
    const { sdk, options } = job;
    const { sdks = [sdk], secrets = new Set<string>() } = options;
    const proxies = proxiesIn(process.env);
    for (const secret of proxies?.secrets ?? []) secrets.add(secret);
    this.credentials = new Credentials({ sdk, sdks, secrets });
    const rules = { packageKey: job.memo, judged: true, talksHttp: true, onStray: (): void => undefined };
    this.wire = new Wire({ ...rules, sdk, proxies, secrets });
  }

  /** Gives nothing if `etag` still holds. Throws a `RangeError` past `mostBytes`. */
  fetch(url: URL, wanted: { body?: Json; etag?: string; mostBytes: number }): Promise<Fetched | undefined> {
    const { sdk, options } = this.job;
    const timeout = AbortSignal.timeout(sdk.timeoutSeconds * 1000);
    const signal = options.signal ? AbortSignal.any([options.signal, timeout]) : timeout;
    const work = async (): Promise<Fetched | undefined> => {
      const reply = await this.answered(url, wanted, signal);
      const { status, headers } = reply;
      if (status === 304 && wanted.etag) return void reply.body.resume();
      const bytes = await bytesOf(reply, wanted.mostBytes);
      if (status >= 300)
        throw Object.assign(new Error(this.complaint(status, bytes.toString("utf8", 0, 4000))), { status });
      return { url: reply.url, bytes, etag: headers.etag };
    };
    // The operator wrote this address and no argument has a part in it, as with a request for a token.
    return this.wire
      .background(() => signingIn(work))
      .catch((error: unknown) => {
        if (timeout.aborted) throw new Error(`it did not answer within ${sdk.timeoutSeconds} s (timeout_seconds)`);
        if (/SELF_SIGNED|^UNABLE_TO_/.test(String(property(error, "code"))))
          throw new Error(`${messageOf(error)}. To trust it, name its issuer's PEM file in NODE_EXTRA_CA_CERTS`);
        // A refusal at each of a host's addresses has no message.
        throw error instanceof AggregateError ? new Error(messageOf(property(error.errors, 0))) : error;
      });
  }

  close(): void {
    this.wire.close();
  }

  /** A document is often on another host than its service, so there it gets the credential only if it asks for one. */
  private async answered(
    url: URL,
    { body, etag }: { body?: Json; etag?: string },
    signal: AbortSignal,
  ): Promise<HttpReply> {
    const headers = {
      accept: body === undefined ? "application/json, application/yaml, */*;q=0.8" : "application/json",
      ...(body !== undefined && { "content-type": "application/json" }),
      ...(etag && body === undefined && { "if-none-match": etag }),
    };
    const request = {
      url: url.href,
      headers,
      ...(body === undefined ? { method: "GET" } : { method: "POST", body: JSON.stringify(body) }),
    };
    const base = this.credentials.givenBase();
    const signed = async (): Promise<HttpReply> => {
      this.requireListed(url);
      return exchange(request, await this.credentials.signing(url, undefined), signal, (to) => this.requireListed(to));
    };
    if (base?.origin === url.origin || body !== undefined) return signed();
    const reply = await exchange(request, undefined, signal);
    if (base || reply.status !== 401 || reply.url.origin !== url.origin) return reply;
    reply.body.resume();
    return signed();
  }

  private requireListed(url: URL): void {
    const { allowedHosts } = this.job.sdk;
    if (allowedHosts && !isListed(originOf(url.href), allowedHosts))
      throw new Error(`${url.host} is not among allowed_hosts`);
  }

  private complaint(status: number, body: string): string {
    const said = /"(?:message|error|detail)"\s*:\s*"((?:[^"\\]|\\.){1,300})"/.exec(body)?.[1];
    const { source, missing } = this.credentials.report(undefined);
    const advice = source ? `Check the credential from ${source}, or give its header under headers.` : missing;
    const answer = `it answered ${status} ${STATUS_CODES[status] ?? ""}`.trim() + (said ? ` (${said})` : "");
    return status === 401 || status === 403 ? `${answer}. ${advice ?? ""}`.trim() : answer;
  }
}
