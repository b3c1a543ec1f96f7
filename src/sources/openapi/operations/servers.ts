import type { Description } from "../document/description.js";
import { Broken, type Node, listOf, nodeOf, textOf, textsOf } from "../document/nodes.js";
import type { ServerTemplate } from "../template.js";
import type { Endpoint } from "./endpoints.js";

/** Stands for the origin of a relative server, while that is not known. */
const NOWHERE = "https://relative.invalid";
const VARIABLE = /\{([^{}]+)\}/g;

/** Where a description's requests go. The SDK's `options` give the values of server variables. */
export class Servers {
  /** Absent when only the operator can say. */
  readonly base?: URL;
  private readonly main: URL;
  private readonly elsewhere = new Set<string>();

  constructor(
    private readonly description: Description,
    endpoints: Endpoint[],
    private readonly options: Record<string, unknown>,
  ) {
    const { root, isSwagger } = description;
    const own = endpoints.map(ownServer);
    // Some descriptions name a server for each path, and none for the whole.
    const server = firstOf(root.servers) ?? (own.every(Boolean) ? own[0] : undefined);
    const main = this.resolve((isSwagger ? swaggerServer(root) : server) ?? { url: "/" });
    this.main = main ?? new URL(NOWHERE);
    this.base = this.main.origin === NOWHERE ? undefined : main;
  }

  /** Absent for an operation that uses the description's own server. Throws `Broken`. */
  of(endpoint: Endpoint): ServerTemplate | undefined {
    const server = ownServer(endpoint);
    if (!server) return undefined;
    const url = this.resolve(server);
    if (!url && !this.base) return undefined;
    if (!url) throw new Broken(`its server, ${textOf(server.url)}, is not an HTTP address with every variable set`);
    if (url.origin !== this.main.origin && url.origin !== NOWHERE) {
      this.elsewhere.add(url.origin);
      return { url: url.href };
    }
    // On the service's own origin, it moves with `base_url`.
    const [path = "", prefix = ""] = [url, this.main].map(({ pathname }) => pathname.replace(/\/+$/, ""));
    if (path === prefix) return undefined;
    return path.startsWith(`${prefix}/`) ? { below: path.slice(prefix.length) } : { url: path.replace(/^\/*/, "/") };
  }

  notices(): string[] {
    const origins = [...this.elsewhere].slice(0, 5).join(", ");
    return origins ? [`Some operations have a server of their own (${origins}), which gets no credential.`] : [];
  }

  private resolve({ url, variables }: Node): URL | undefined {
    const written = textOf(url)?.trim() ?? "";
    const filled = written.replaceAll(VARIABLE, (all, name: string) => this.valueOf(name, nodeOf(variables)) ?? all);
    const from = this.description.url.protocol === "file:" ? NOWHERE : this.description.url.href;
    // `api.example.com/v1` is meant as a host, though it is spelled as a path.
    const address = /^[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}(?::\d+)?(?:\/|$)/i.test(filled) ? `https://${filled}` : filled;
    if (/[{}]/.test(address) || !URL.canParse(address, from)) return undefined;
    const found = new URL(address, from);
    // Those of the description's own address are not the service's.
    found.username = found.password = found.hash = "";
    if (!address.includes("?")) found.search = "";
    return /^https?:$/.test(found.protocol) ? found : undefined;
  }

  private valueOf(name: string, variables: Node): string | undefined {
    const { default: initial, enum: listed } = nodeOf(variables[name]);
    const [given, choices] = [textOf(this.options[name]), textsOf(listed)];
    if (given !== undefined && choices.length > 0 && !choices.includes(given))
      throw new Error(`options.${name} is a server variable, which must be one of: ${choices.join(", ")}.`);
    return given ?? (initial === "" ? "" : (textOf(initial) ?? choices[0]));
  }
}

function ownServer({ operation, item }: Endpoint): Node | undefined {
  return firstOf(operation.servers) ?? firstOf(item.servers);
}

function firstOf(servers: unknown): Node | undefined {
  const [first, ...others] = listOf(servers)
    .map(nodeOf)
    .filter(({ url }) => textOf(url));
  // A credential does not travel in the clear where the same server is listed with TLS.
  const secure = textOf(first?.url)?.replace(/^http:/, "https:");
  return others.find(({ url }) => url === secure && url !== first?.url) ?? first;
}

function swaggerServer({ host, basePath, schemes }: Node): Node {
  const path = (textOf(basePath) ?? "").replace(/^\/*/, "/");
  const name = textOf(host)?.replace(/\/$/, "");
  if (name === undefined || name.includes("://")) return { url: (name ?? "") + path };
  const scheme = ["https", "http"].find((one) => textsOf(schemes).includes(one));
  return { url: `${scheme ? `${scheme}:` : ""}//${name}${path}` };
}
