import { BlockList, isIP } from "node:net";
import type { Environment } from "../../config/variables.js";
import { type Origin, unescaped } from "../request.js";

export interface ProxyServer {
  url: URL;
  /** Without brackets. */
  host: string;
  port: number;
  /** The value of Proxy-Authorization. */
  authorization?: string;
}

/** What the proxy variables say. */
export interface Proxies {
  /** Absent where the request goes directly. */
  for(origin: Origin): ProxyServer | undefined;
  secrets: string[];
  /** About variables that cannot be followed. */
  warnings: string[];
}

const LOOPBACK = ["localhost", "127.0.0.0/8", "::1"];
/** A cloud's metadata service answers only the machine itself. */
const LINK_LOCAL = ["169.254.0.0/16", "fd00:ec2::/32", "metadata.google.internal"];

export function proxiesIn(env: Environment): Proxies | undefined {
  // As in curl, the lower-case name wins.
  const read = (name: string): string | undefined => env[name.toLowerCase()]?.trim() || env[name]?.trim() || undefined;
  const written = ["HTTP_PROXY", "HTTPS_PROXY"].map((name) => ({ name, text: read(name) }));
  if (written.every(({ text }) => !text)) return undefined;
  const [plain, secure] = written.map(({ text }) => (text ? parseProxy(text) : undefined));
  const exempt = [
    ...(read("NO_PROXY")
      ?.toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean) ?? LOOPBACK),
    ...LINK_LOCAL,
  ].map(exemption);
  return {
    for(origin) {
      const proxy = origin.key.startsWith("https:") ? secure : plain;
      const isProxy = [plain, secure].some(
        (one) => one?.url.hostname === origin.hostname && one.port === Number(origin.port),
      );
      return isProxy || exempt.some((covers) => covers(origin)) ? undefined : proxy;
    },
    secrets: [plain, secure].flatMap((one) =>
      one?.url.password
        ? [one.url.password, unescaped(one.url.password), one.authorization?.slice("Basic ".length) ?? ""]
        : [],
    ),
    warnings: written
      .filter(({ text }) => text && !parseProxy(text))
      .map(({ name }) => `${name} is not the URL of an HTTP or HTTPS proxy, so requests go directly.`),
  };
}

function parseProxy(text: string): ProxyServer | undefined {
  const whole = text.includes("://") ? text : `http://${text}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  const pair = `${unescaped(url.username)}:${unescaped(url.password)}`;
  return {
    url,
    host: bare(url.hostname),
    port: Number(url.port || (url.protocol === "https:" ? 443 : 80)),
    authorization: pair === ":" ? undefined : `Basic ${Buffer.from(pair).toString("base64")}`,
  };
}

/** An entry is `*`, a domain with all below it, an address or a range, with or without a port. */
function exemption(entry: string): (origin: Origin) => boolean {
  if (entry === "*") return () => true;
  const [, name = entry, port] = (!isIP(entry.split("/")[0] ?? "") && /^(.+):(\d+)$/.exec(entry)) || [];
  const [address = "", bits] = bare(name).split("/");
  const family = (text: string): "ipv4" | "ipv6" => (isIP(text) === 6 ? "ipv6" : "ipv4");
  const widest = isIP(address) === 6 ? 128 : 32;
  const range = isIP(address) ? new BlockList() : undefined;
  range?.addSubnet(address, /^\d+$/.test(bits ?? "") ? Math.min(Number(bits), widest) : widest, family(address));
  const domain = name.replace(/^\*?\./, "");
  return (origin) => {
    const host = bare(origin.hostname);
    if (port !== undefined && port !== origin.port) return false;
    return range ? isIP(host) > 0 && range.check(host, family(host)) : host === domain || host.endsWith(`.${domain}`);
  };
}

export function bare(hostname: string): string {
  return hostname.replace(/^\[|\]$/g, "");
}
