// One HTTP request and its redirects. `node:http` loads sooner and answers faster than `fetch`, and takes any port and verb.
import http, { type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import { type Readable, type Transform, pipeline } from "node:stream";
import type { ApiRequest } from "./kind.js";

const MOST_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];

/** What is added to a request for one origin, and to no other. */
export interface Signing {
  origin: string;
  /** By lower-case name. */
  headers: Record<string, string>;
  query: [string, string][];
  cookies: string[];
}

export interface HttpReply {
  url: URL;
  status: number;
  headers: IncomingHttpHeaders;
  /** Decompressed. */
  body: Readable;
}

type Sent = Pick<ApiRequest, "method" | "url" | "headers" | "body">;

/** `onRedirect` is told of each before it is followed, and may throw. */
export async function exchange(
  request: Sent,
  signing: Signing | undefined,
  signal: AbortSignal,
  onRedirect?: (to: URL, status: number) => void,
): Promise<HttpReply> {
  const headers = Object.entries(request.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value] as const);
  let next: Sent = { ...request, method: request.method.toUpperCase(), headers: Object.fromEntries(headers) };
  let maySign = true;
  for (let hops = 0; ; hops++) {
    const url = new URL(next.url);
    // Once another host has had a say, it must not be able to steer a signed request back here.
    maySign &&= url.origin === signing?.origin;
    const message = await sendOnce(url, next, maySign ? signing : undefined, signal);
    const { statusCode: status = 0, headers: received } = message;
    if (!REDIRECTS.includes(status) || !received.location || !URL.canParse(received.location, url.href))
      return { url, status, headers: received, body: await decompressed(message) };
    message.resume();
    const target = new URL(received.location, url);
    if (hops === MOST_REDIRECTS) throw new Error(`${url.host} redirected more than ${MOST_REDIRECTS} times.`);
    if (!/^https?:$/.test(target.protocol)) throw new Error(`${url.host} redirected to an address that is not HTTP.`);
    next = redirected(next, status, url, target, signing);
    onRedirect?.(target, status);
  }
}

/** Only a 303 turns a request into a GET. After a 301 or a 302 that would report as done a write that was not. */
function redirected(request: Sent, status: number, from: URL, to: URL, signing: Signing | undefined): Sent {
  const isSame = from.origin === to.origin;
  const [isSafe, fetchesResult] = [/^(?:GET|HEAD)$/.test(request.method), status === 303];
  if (!isSafe && status < 303) {
    const where = `${to.origin}${to.pathname}`;
    const advice = "It was not sent again, and may not have been done. If the service has moved, give its new address";
    throw Object.assign(new Error(`The ${request.method} was redirected to ${where}. ${advice}.`), { status });
  }
  // A service often repeats the query in a redirect.
  if (!isSame)
    for (const [name, value] of signing?.query ?? [])
      if (to.searchParams.get(name) === value) to.searchParams.delete(name);
  const keeps = (name: string): boolean =>
    name.startsWith("content-") ? !fetchesResult : isSame || /^(?:accept(?:-.*)?|range)$/.test(name);
  const headers = Object.fromEntries(Object.entries(request.headers ?? {}).filter(([name]) => keeps(name)));
  return { ...request, ...(fetchesResult && !isSafe && { method: "GET", body: undefined }), url: to.href, headers };
}

async function sendOnce(
  url: URL,
  { method, headers: own, body }: Sent,
  signing: Signing | undefined,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const headers: Record<string, string> = {
    "user-agent": `sdk2mcp/${SDK2MCP_VERSION}`,
    accept: "application/json, */*;q=0.8",
    "accept-encoding": "gzip, br",
    ...own,
    ...signing?.headers,
  };
  const cookies = [signing?.headers.cookie, ...(signing?.cookies ?? []), own?.cookie].filter(Boolean);
  if (cookies.length > 0) headers.cookie = cookies.join("; ");
  if (body !== undefined) headers["content-length"] = String(Buffer.byteLength(body));
  const target = new URL(url);
  for (const [name, value] of signing?.query ?? []) {
    if (target.searchParams.get(name) === value) continue;
    target.search += `${target.search ? "&" : ""}${encodeURIComponent(name)}=${encodeURIComponent(value)}`;
  }
  const send = url.protocol === "https:" ? (await import("node:https")).default.request : http.request;
  return new Promise(
    (resolve, reject) => void send(target, { method, headers, signal }, resolve).on("error", reject).end(body),
  );
}

async function decompressed(message: IncomingMessage): Promise<Readable> {
  const encoding = message.headers["content-encoding"]?.toLowerCase() ?? "";
  const isEmpty = message.headers["content-length"] === "0" || [204, 304].includes(message.statusCode ?? 0);
  if (isEmpty || !/^(?:gzip|x-gzip|deflate|br)$/.test(encoding)) return message;
  const zlib = await import("node:zlib");
  const decoder: Transform = encoding === "br" ? zlib.createBrotliDecompress() : zlib.createUnzip();
  // The pipeline hands any error to the decoder, whose reader gets it.
  return pipeline(message, decoder, () => undefined);
}

/** Throws a `RangeError` past `most`. */
export async function bytesOf({ body, headers }: HttpReply, most: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    if (!Buffer.isBuffer(chunk)) continue;
    size += chunk.length;
    if (Math.max(size, Number(headers["content-length"]) || 0) > most) throw new RangeError("The body is too large.");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
