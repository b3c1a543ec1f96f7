import { join } from "node:path";
import { sendJson, startHttpServer } from "./http-server.js";
import { Cluster, Failure, KINDS } from "./kubernetes-cluster.js";
import { seedCluster } from "./kubernetes-seed.js";
import { scratch } from "./scratch.js";

export { PLANTED } from "./kubernetes-seed.js";

/** Each is a user and a context in the kubeconfig: one may do anything, one nothing, and one is unknown. */
const TOKENS = { admin: "local-admin-token", forbidden: "local-forbidden-token", stranger: "local-stranger-token" };
const ROUTE = /^\/(?:api|apis\/(apps))\/v1(?:\/namespaces\/([^/]+)(?=\/))?\/(\w+)(?:\/([^/]+))?$/;

/** A small Kubernetes API server. `env` points the SDK at its kubeconfig file, whose current context is `context`. */
export async function startKubernetes({ seed = seedCluster(), context = "admin" } = {}) {
  const cluster = new Cluster(seed);
  const server = await startHttpServer((request, response) => {
    try {
      sendJson(response, request.method === "POST" ? 201 : 200, answer(cluster, request));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      sendJson(response, error.body.code, error.body);
    }
  });
  const kubeconfig = join(scratch({ kubeconfig: kubeconfigFor(server.url, context) }), "kubeconfig");
  return { ...server, token: TOKENS.admin, kubeconfig, env: { KUBECONFIG: kubeconfig } };
}

function answer(cluster, { method, url, headers, body }) {
  const { pathname, searchParams } = new URL(url, "http://localhost");
  const [, group = "", namespace, resource, name] = ROUTE.exec(pathname) ?? [];
  const token = headers.authorization?.replace(/^Bearer /, "");
  if (token === TOKENS.forbidden) {
    const verb = { GET: name ? "get" : "list", POST: "create", PUT: "update" }[method] ?? method.toLowerCase();
    const scope = namespace ? `in the namespace "${namespace}"` : "at the cluster scope";
    const refusal = `User "forbidden" cannot ${verb} resource "${resource}" in API group "${group}" ${scope}`;
    throw new Failure(403, `${resource} is forbidden: ${refusal}`, { kind: resource });
  }
  if (token !== TOKENS.admin) throw new Failure(401, "Unauthorized");
  if (!Object.hasOwn(KINDS, resource)) throw new Failure(404, "the server could not find the requested resource");

  const target = { resource, namespace, name };
  const actions = name
    ? {
        GET: () => cluster.read(target),
        PUT: () => cluster.replace(target, JSON.parse(body)),
        PATCH: () => cluster.patch(target, headers["content-type"], JSON.parse(body)),
        DELETE: () => cluster.delete(target),
      }
    : { GET: () => cluster.list(target, searchParams), POST: () => cluster.create(target, JSON.parse(body)) };
  if (!actions[method]) throw new Failure(405, "the server does not allow this method on the requested resource");
  const kind = KINDS[resource] + (method === "GET" && !name ? "List" : "");
  return { kind, apiVersion: group ? `${group}/v1` : "v1", ...actions[method]() };
}

function kubeconfigFor(url, context) {
  return {
    apiVersion: "v1",
    kind: "Config",
    "current-context": context,
    // The SDK refuses plain HTTP without this flag.
    clusters: [{ name: "local", cluster: { server: url, "insecure-skip-tls-verify": true } }],
    users: Object.entries(TOKENS).map(([name, token]) => ({ name, user: { token } })),
    contexts: Object.keys(TOKENS).map((name) => ({ name, context: { cluster: "local", user: name } })),
  };
}
