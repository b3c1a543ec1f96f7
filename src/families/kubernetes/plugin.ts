import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import type { KubeConfig } from "@kubernetes/client-node";
import type { AuthContext, AuthPlugin } from "../../auth/plugin.js";
import { secretsIn } from "../../auth/secrets.js";
import { isRecord, messageOf } from "../../values/shapes.js";
import { signingIn } from "../../wire/scope.js";

const SERVICE_ACCOUNT_TOKEN = "/var/run/secrets/kubernetes.io/serviceaccount/token";
const OPTIONS = ["kubeconfig", "context"];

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
    const source = load(config, () => new module.KubeConfig(), options.kubeconfig, context.env);
    chooseContext(config, options.context ?? config.getCurrentContext(), source);

    context.reportSource(`${source}, context ${config.getCurrentContext()}`);
    registerSecrets(config, context);
    return config.makeApiClient(exported);
  },

  adjustCall({ path, parameters, module, arguments: given }) {
    if (!/(^|\.)patch[A-Z]\w*$/.test(path) || !isRecord(module) || typeof module.setHeaderOptions !== "function") {
      return parameters;
    }
    const [request, options] = parameters;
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

function registerSecrets(config: KubeConfig, context: AuthContext): void {
  const user = config.getCurrentUser();
  const key = user?.keyFile && existsSync(user.keyFile) ? readFileSync(user.keyFile, "utf8") : undefined;
  const decoded = user?.keyData && Buffer.from(user.keyData, "base64").toString();
  const others = config.getUsers().flatMap((one) => [one.token, one.password, one.keyData]);
  for (const secret of [key, decoded, ...others, ...secretsIn(user?.authProvider)]) {
    if (secret) context.registerSecret(secret);
  }
  // A token from a file, a command or a login is known only once a request has been signed with it.
  const sign = config.applySecurityAuthentication.bind(config);
  config.applySecurityAuthentication = async (request) => {
    await signingIn(() => sign(request));
    for (const secret of secretsIn(request.getHeaders())) context.registerSecret(secret);
  };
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

/** Fills `config` and returns its source. The library's own search ends at localhost:8080, so it is not used. */
function load(
  config: KubeConfig,
  blank: () => KubeConfig,
  option: string | undefined,
  env: AuthContext["env"],
): string {
  const named = option ?? env.KUBECONFIG;
  const wanted = named ? named.split(delimiter).filter(Boolean) : [join(homedir(), ".kube", "config")];
  const files = wanted.map((file) => file.replace(/^~(?=[/\\])/, homedir())).filter((file) => existsSync(file));
  if (files.length > 0) {
    config.loadFromOptions(merged(files.map((file) => read(blank(), file))));
    return files.join(delimiter);
  }
  if (!named && env.KUBERNETES_SERVICE_HOST && existsSync(SERVICE_ACCOUNT_TOKEN)) {
    config.loadFromCluster();
    return "the pod's service account";
  }
  throw new Error(
    `There is no kubeconfig at ${wanted.join(" or ")}. Set KUBECONFIG, or options.kubeconfig, to the path of one.`,
  );
}

function read(config: KubeConfig, file: string): KubeConfig {
  try {
    config.loadFromFile(file);
    return config;
  } catch (error) {
    // After its first line, a YAML error quotes the file, which holds credentials.
    throw new Error(`The kubeconfig ${file} cannot be read: ${messageOf(error).split("\n")[0]}`, { cause: error });
  }
}

/** As in kubectl, the first file to define a name wins: the library looks names up from the front. */
function merged(configs: KubeConfig[]): Parameters<KubeConfig["loadFromOptions"]>[0] {
  return {
    clusters: configs.flatMap((config) => config.clusters),
    users: configs.flatMap((config) => config.users),
    contexts: configs.flatMap((config) => config.contexts),
    currentContext: configs.find((config) => config.currentContext)?.currentContext ?? "",
  };
}

function chooseContext(config: KubeConfig, name: string, source: string): void {
  const names = config.getContexts().map((context) => context.name);
  if (!names.includes(name)) {
    const fault = name ? `has no context named "${name}"` : "has no current context";
    const advice = names.length > 0 ? `Set options.context to one of: ${names.join(", ")}.` : "It defines none.";
    throw new Error(`The kubeconfig (${source}) ${fault}. ${advice}`);
  }
  config.setCurrentContext(name);
}

function hasKubeConfig(module: unknown): module is { KubeConfig: new () => KubeConfig } {
  return isRecord(module) && typeof module.KubeConfig === "function";
}

function isApiClass(exported: unknown): exported is ApiClass {
  return typeof exported === "function";
}
