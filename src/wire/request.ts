/** A request that is about to leave, whichever library made it. */
export interface Outgoing {
  /** In upper case. */
  method: string;
  /** Where it is bound, even if it travels through a proxy. */
  origin: Origin;
  /** Without its query. */
  path: string;
  query: string;
  /** By lower-case name. */
  headers: Map<string, string>;
  /** Absent until it has been read. */
  body?: Body;
}

export interface Origin {
  /** `https://api.acme.com:443`: always with its port, so that two spellings compare equal. */
  key: string;
  hostname: string;
  port: string;
  /** As a person would write it. */
  host: string;
}

export interface Body {
  text: string;
  /** False where only its start could be had. */
  whole: boolean;
}

/** The methods that HTTP and its extensions define as changing nothing. */
export const SAFE_METHODS = new Set(["GET", "HEAD", "OPTIONS", "TRACE", "QUERY", "SEARCH", "PROPFIND", "REPORT"]);

const MOST_ORIGINS = 1000;
const origins = new Map<string, Origin>();

/** `address` is a scheme and an authority. One that cannot be parsed equals no other. */
export function originOf(address: string): Origin {
  let origin = origins.get(address);
  if (origin) return origin;
  if (URL.canParse(address)) {
    const { protocol, hostname, port: written, host } = new URL(address);
    const [name, port] = [hostname.replace(/\.$/, ""), written || (protocol === "https:" ? "443" : "80")];
    origin = { key: `${protocol}//${name}:${port}`, hostname: name, port, host };
  } else {
    origin = { key: address, hostname: address, port: "", host: address };
  }
  if (origins.size >= MOST_ORIGINS) origins.clear();
  origins.set(address, origin);
  return origin;
}

/** `target` is what the request line says. For a proxy that is a whole URL, or after CONNECT a host. */
export function outgoing(method: string, address: string, target: string, headers: Map<string, string>): Outgoing {
  const verb = method.toUpperCase();
  if (verb === "CONNECT") return { method: verb, origin: originOf(`https://${target}`), path: "", query: "", headers };
  const proxied = target.startsWith("/") ? undefined : /^https?:\/\/[^/?#]*/i.exec(target)?.[0];
  const rest = target.slice(proxied?.length ?? 0);
  const mark = rest.indexOf("?");
  const [path, query] = mark < 0 ? [rest, ""] : [rest.slice(0, mark), rest.slice(mark + 1)];
  return { method: verb, origin: originOf(proxied ?? address), path, query, headers };
}

/** From a flat list of names and values. */
export function headerMap(flat: readonly unknown[]): Map<string, string> {
  const headers = new Map<string, string>();
  for (let at = 0; at + 1 < flat.length; at += 2) {
    const [name, value] = [String(flat[at]).toLowerCase(), String(flat[at + 1])];
    const earlier = headers.get(name);
    headers.set(name, earlier === undefined ? value : `${earlier}, ${value}`);
  }
  return headers;
}

/** From lines of `Name: value`. */
export function headerLines(lines: string[]): Map<string, string> {
  return headerMap(
    lines.flatMap((line) => {
      const colon = line.indexOf(":");
      return colon > 0 ? [line.slice(0, colon), line.slice(colon + 1).trim()] : [];
    }),
  );
}

export function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Without its query, which may hold a credential. */
export function requestLine({ method, path }: Outgoing): string {
  return `${method} ${path.slice(0, 300)}`.trim();
}
