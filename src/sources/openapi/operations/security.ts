import type { Scheme } from "../../../catalog/service.js";
import type { Description } from "../document/description.js";
import { type Node, listOf, nodeOf, textOf, textsOf } from "../document/nodes.js";
import type { Endpoint } from "./endpoints.js";

/** Where a description says that credentials go. Each answer is alternatives, each of schemes that are all needed. */
export class Security {
  readonly schemes = new Map<string, Scheme>();
  /** For an operation of which nothing is said. Absent when the description has no scheme. */
  readonly usual?: Scheme[][];

  constructor(
    private readonly description: Description,
    endpoints: Endpoint[],
  ) {
    const { root, isSwagger } = description;
    const declared = isSwagger ? root.securityDefinitions : description.followIfSound(root.components).securitySchemes;
    for (const [id, value] of Object.entries(description.followIfSound(declared))) {
      const scheme = schemeOf(id, description.followIfSound(value));
      if (scheme) this.schemes.set(id, scheme);
    }
    const used = [root, ...endpoints.map(({ operation }) => operation)].flatMap(({ security }) => listOf(security));
    const distinct = new Map<string, unknown>();
    for (const requirement of used) {
      const ids = Object.keys(nodeOf(requirement)).join();
      if (!distinct.has(ids)) distinct.set(ids, requirement);
    }
    const usual = this.alternatives([...distinct.values()]);
    this.usual = usual ?? (this.schemes.size > 0 ? [...this.schemes.values()].map((one) => [one]) : undefined);
  }

  /** Absent when it is the usual. */
  of({ operation }: Endpoint): Scheme[][] | undefined {
    const { security } = operation;
    if (Array.isArray(security) && security.every((one) => Object.keys(nodeOf(one)).length === 0)) return [];
    const own = this.alternatives(listOf(security ?? this.description.root.security));
    return JSON.stringify(own) === JSON.stringify(this.usual) ? undefined : own;
  }

  private alternatives(requirements: unknown[]): Scheme[][] | undefined {
    const all = requirements.map((requirement) =>
      Object.entries(nodeOf(requirement)).flatMap(([id, scopes]): Scheme[] => {
        const scheme = this.schemes.get(id);
        return scheme?.kind === "oauth2" ? [{ ...scheme, scopes: textsOf(scopes) }] : scheme ? [scheme] : [];
      }),
    );
    const known = all.filter((schemes) => schemes.length > 0);
    return known.length > 0 ? known : undefined;
  }
}

function schemeOf(id: string, node: Node): Scheme | undefined {
  const [type, word, name] = [textOf(node.type)?.toLowerCase(), textOf(node.scheme) ?? "bearer", textOf(node.name)];
  if (type === "basic" || (type === "http" && /^basic$/i.test(word))) return { id, kind: "basic" };
  if (type === "http" && /^bearer$/i.test(word)) return { id, kind: "bearer" };
  if (type === "http") return { id, kind: "key", in: "header", name: "Authorization" };
  if (type === "oauth2" || type === "openidconnect") {
    const flow = node.flow === "application" ? node : nodeOf(nodeOf(node.flows).clientCredentials);
    return { id, kind: "oauth2", tokenUrl: textOf(flow.tokenUrl) };
  }
  const place = node.in;
  if (type !== "apikey" || !name || (place !== "header" && place !== "query" && place !== "cookie")) return undefined;
  // Swagger 2 has no bearer scheme, so this is how one is written.
  if (place === "header" && /^authorization$/i.test(name) && /bearer/i.test(`${id} ${textOf(node.description)}`))
    return { id, kind: "bearer" };
  return { id, kind: "key", in: place, name };
}
