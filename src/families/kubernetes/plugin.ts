import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import type { KubeConfig } from "@kubernetes/client-node";
import type { AuthContext, AuthPlugin } from "../../auth/plugin.js";
import { secretsIn } from "../../auth/secrets.js";
import { isRecord } from "../../values/shapes.js";
import { type Fields, type Kubeconfig, readKubeconfig, text } from "./kubeconfig.js";
import { bodyFor } from "./models.js";
import { signAs } from "./signing.js";

const SERVICE_ACCOUNT_TOKEN = "/var/run/secrets/kubernetes.io/serviceaccount/token";
const OPTIONS = ["kubeconfig", "context"];

/** By the SDK's auth options. A client that is built again must not follow `kubectl config use-context` elsewhere. */
const firstContexts = new WeakMap<object, { name: string; server: unknown }>();

type ApiClass = Parameters<KubeConfig["makeApiClient"]>[0];

export const kubernetes: AuthPlugin = {
  name: "kubernetes",

  createClient(context) {
    const { module, exported } = context;
    if (!hasKubeConfig(module) || !isApiClass(exported)) {
      throw new Error(
        `The kubernetes plugin needs a package that exports KubeConfig; ${context.packageName} does not.`,
      );
    }
    const options = readOptions(context);
    const config = new module.KubeConfig();
    const files = findFiles(options.kubeconfig, context.env);
    if (files.length > 0) loadFiles(config, files, options.context, context);
    else {
      config.loadFromCluster();
      const name = config.getCurrentContext();
      if (options.context && options.context !== name)
        throw noContext("the pod's service account", options.context, [name]);
      context.reportSource(`the pod's service account, context ${name}`);
      signAs({ tokenFile: SERVICE_ACCOUNT_TOKEN }, {}, config, context);
    }
    return config.makeApiClient(exported);
  },

  adjustCall({ path, parameters, module, arguments: given }) {
    const [first, options] = parameters;
    if (!isRecord(first) || first.body === undefined) return parameters;
    const isPatch = /(^|\.)patch[A-Z]\w*$/.test(path);
    const request = { ...first, body: bodyFor(path, first.body, module, isPatch) };
    if (!isPatch || !isRecord(module) || typeof module.setHeaderOptions !== "function")
      return parameters.with(0, request);
    const header = ["Content-Type", patchType(path, given), options];
    const labelled: unknown = Reflect.apply(module.setHeaderOptions, module, header);
    return [request, labelled];
  },
};

/** The library labels every patch a JSON Patch, which the API server refuses unless the body is a list of steps. */
function patchType(path: string, { body, force }: Readonly<Record<string, unknown>>): string {
  if (Array.isArray(body)) return "application/json-patch+json";
  // Only server-side apply takes `force`.
  if (force !== undefined) return "application/apply-patch+yaml";
  // A custom resource has no merge strategy.
  return path.includes("CustomObject") ? "application/merge-patch+json" : "application/strategic-merge-patch+json";
}

function registerSecrets(user: Fields, { users }: Kubeconfig, context: AuthContext): void {
  const [file, data] = [text(user["client-key"]), text(user["client-key-data"])];
  const key = file && existsSync(file) ? readFileSync(file, "utf8") : data && Buffer.from(data, "base64").toString();
  const others = [...users.values()].flatMap((one) => [one.token, one.password, one["client-key-data"]].map(text));
  for (const secret of [key, ...others, ...secretsIn(user["auth-provider"])]) {
    if (secret) context.registerSecret(secret);
  }
}

/** A mistyped `context` must not fall back to the current one, which may be another cluster. */
function readOptions({ options, authOptions }: AuthContext): Record<string, string | undefined> {
  const read: Record<string, string> = {};
  for (const [key, value] of Object.entries({ ...options, ...authOptions })) {
    if (!OPTIONS.includes(key)) throw new Error(`Kubernetes takes the options ${OPTIONS.join(" and ")}, not "${key}".`);
    if (typeof value !== "string") throw new Error(`The Kubernetes option "${key}" must be a string.`);
    if (value) read[key] = value;
  }
  return read;
}

/** None means the pod's service account. The library's own search ends at localhost:8080, so it is not used. */
function findFiles(option: string | undefined, env: AuthContext["env"]): string[] {
  const named = option ?? env.KUBECONFIG;
  const wanted = named ? named.split(delimiter).filter(Boolean) : [join(homedir(), ".kube", "config")];
  const files = wanted.map((file) => file.replace(/^~(?=[/\\])/, homedir())).filter((file) => existsSync(file));
  if (files.length > 0 || (!named && env.KUBERNETES_SERVICE_HOST && existsSync(SERVICE_ACCOUNT_TOKEN))) return files;
  throw new Error(
    `There is no kubeconfig at ${wanted.join(" or ")}. Set KUBECONFIG, or options.kubeconfig, to the path of one.`,
  );
}

/** Gives the library the one context that is used. */
function loadFiles(config: KubeConfig, files: string[], wanted: string | undefined, context: AuthContext): void {
  const [all, source] = [readKubeconfig(files), files.join(delimiter)];
  const name = wanted ?? keptContext(all, context);
  const chosen = all.contexts.get(name);
  if (!chosen) throw noContext(source, name, [...all.contexts.keys()]);
  const cluster = clusterOf(all, name);
  const server = text(cluster?.server);
  if (!cluster || !server) throw new Error(`The kubeconfig (${source}) gives no server for the context "${name}".`);
  firstContexts.set(context.authOptions, { name, server });

  // kubectl sends no credential in the clear, as to `kubectl proxy`. The library would not connect at all.
  const inClear = server.startsWith("http:") && cluster["insecure-skip-tls-verify"] !== true;
  const userName = text(chosen.user);
  const user = (!inClear && all.users.get(userName ?? "")) || {};
  if (inClear) context.reportMissing("No credential is sent over plain HTTP. Give the cluster an https address.");
  else if (userName && !all.users.has(userName))
    context.reportMissing(`The kubeconfig has no user named "${userName}", so calls are anonymous.`);

  const given = {
    "current-context": name,
    contexts: [{ name, context: { ...chosen, cluster: name, user: name } }],
    clusters: [{ name, cluster: { ...cluster, ...(inClear && { "insecure-skip-tls-verify": true }) } }],
    users: [{ name, user: { ...user, exec: undefined, "token-file": undefined } }],
  };
  config.loadFromString(JSON.stringify(given));
  context.reportSource(`${source}, context ${name}`);
  registerSecrets(user, all, context);
  signAs(user, cluster, config, context);
}

/** The current context, unless that has moved to another cluster since the first client was built. */
function keptContext(all: Kubeconfig, { authOptions }: AuthContext): string {
  const first = firstContexts.get(authOptions);
  const renamed = first && !all.contexts.has(first.name) && clusterOf(all, all.currentContext)?.server === first.server;
  return first && !renamed ? first.name : all.currentContext;
}

function clusterOf({ clusters, contexts }: Kubeconfig, context: string): Fields | undefined {
  return clusters.get(text(contexts.get(context)?.cluster) ?? "");
}

function noContext(source: string, name: string, names: string[]): Error {
  const fault = name ? `has no context named "${name}"` : "has no current context";
  const advice = names.length > 0 ? `Set options.context to one of: ${names.join(", ")}.` : "It defines none.";
  return new Error(`The kubeconfig (${source}) ${fault}. ${advice}`);
}

function hasKubeConfig(module: unknown): module is { KubeConfig: new () => KubeConfig } {
  return isRecord(module) && typeof module.KubeConfig === "function";
}

function isApiClass(exported: unknown): exported is ApiClass {
  return typeof exported === "function";
}
