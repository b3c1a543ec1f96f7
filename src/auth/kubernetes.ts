import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import type { KubeConfig } from "@kubernetes/client-node";
import { isRecord, messageOf } from "../config/shape.js";
import type { AuthContext, AuthPlugin } from "./plugin.js";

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
    const user = config.getCurrentUser();
    for (const secret of [user?.token, user?.password, user?.keyData]) if (secret) context.registerSecret(secret);
    return config.makeApiClient(exported);
  },
};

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
