import { isIP } from "node:net";
import { ConfigError } from "../../config/config-error.js";
import type { Environment } from "../../config/variables.js";

export interface HttpOptions {
  /** 0 takes a free one. */
  port: number;
  /** Default: 127.0.0.1. Any address off loopback needs a token. */
  host?: string;
  /** The bearer token that callers must send. Default: `SDK2MCP_TOKEN`. */
  token?: string;
  /** Host names accepted beside the loopback ones. Default: `SDK2MCP_ALLOWED_HOSTS`. */
  allowedHosts?: string[];
  /** Web pages that may call, beside those on loopback. Default: `SDK2MCP_ALLOWED_ORIGINS`. */
  allowedOrigins?: string[];
  /** Default: `SDK2MCP_MAX_BODY_BYTES`, or 4 MiB. */
  maxBodyBytes?: number;
}

export interface HttpServer {
  /** The address of `/mcp`. */
  url: string;
  port: number;
  /** Stops listening, and resolves once the calls in flight are answered. */
  close(): Promise<void>;
}

export type HttpSettings = Required<Omit<HttpOptions, "token">> & { token?: string };

export function httpSettings(options: HttpOptions, env: Environment): HttpSettings {
  const { port, host = "127.0.0.1" } = options;
  if (!Number.isInteger(port) || port < 0 || port > 65_535)
    throw new ConfigError(`The port must be a whole number from 0 to 65535, not ${port}.`);
  const token = (options.token ?? env.SDK2MCP_TOKEN)?.trim() || undefined;
  if (!token && !isLoopback(host)) {
    throw new ConfigError(
      `Refusing to listen on ${host || "every address"} without a token, since anyone who reached it could use your credentials. Set SDK2MCP_TOKEN, or listen on 127.0.0.1.`,
    );
  }
  const maxBodyBytes = options.maxBodyBytes ?? Number(env.SDK2MCP_MAX_BODY_BYTES?.trim() || 4 * 2 ** 20);
  if (!Number.isSafeInteger(maxBodyBytes) || maxBodyBytes < 1)
    throw new ConfigError("SDK2MCP_MAX_BODY_BYTES must be a whole number of bytes, 1 or more.");
  const list = (text = ""): string[] => text.split(/[\s,]+/).filter(Boolean);
  const allowedHosts = options.allowedHosts ?? list(env.SDK2MCP_ALLOWED_HOSTS);
  return {
    port,
    host,
    token,
    maxBodyBytes,
    allowedHosts,
    allowedOrigins: options.allowedOrigins ?? list(env.SDK2MCP_ALLOWED_ORIGINS),
  };
}

export function isLoopback(host: string): boolean {
  return host === "localhost" || host === "::1" || host === "[::1]" || (isIP(host) === 4 && host.startsWith("127."));
}

/** `PORT`, `HOST:PORT` or `[IPV6]:PORT`. */
export function parseAddress(text: string): Pick<HttpOptions, "host" | "port"> {
  const [, bracketed, host, port] = /^(?:(?:\[(.+)\]|([^:]*)):)?(\d+)$/.exec(text.trim()) ?? [];
  if (port === undefined)
    throw new ConfigError(`--http: expected PORT or HOST:PORT, such as 8080 or 0.0.0.0:8080, but got "${text}".`);
  return { host: bracketed ?? (host || undefined), port: Number(port) };
}
