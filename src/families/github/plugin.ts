import type { AuthContext, AuthPlugin } from "../../auth/plugin.js";
import { findVariable } from "../../auth/settings.js";
import { variableName } from "../../auth/slots.js";
import { isRecord } from "../../values/shapes.js";
import { findApp, installationToken } from "./app.js";

// Octokit's retry plugin sends a failed POST again, and its throttle can hold a request until after the timeout.
const SEND_ONCE = { retry: { enabled: false }, throttle: { enabled: false } };

/** Octokit takes these for settings of the request, even where they are the endpoint's own fields, as a webhook's `url` is. */
const READ_AS_SETTINGS = new Set(["url", "method", "headers", "baseUrl", "request"]);

/** Octokit sends uploads here whatever its `baseUrl` is, and with them the token of another server. */
const PUBLIC_UPLOADS = "https://uploads.github.com";

const PUBLIC_API = "https://api.github.com";

export const github: AuthPlugin = {
  name: "github",
  addresses: true,

  async createClient(context) {
    // `auth: github` on another package asks for GitHub's variables. Another SDK's are not in `env`.
    const named = { ...context, prefixes: [...context.prefixes, "GITHUB", "GH"] };
    const options: Record<string, unknown> = { ...SEND_ONCE, ...context.options };
    const written = options.baseUrl ?? options.base_url ?? findVariable(named, "API_URL", "BASE_URL")?.value;
    const baseUrl = written ?? apiOfHost(context);
    if (typeof baseUrl === "string" && baseUrl) options.baseUrl = baseUrl.replace(/\/+$/, "");
    delete options.base_url;

    const api = typeof options.baseUrl === "string" ? options.baseUrl : PUBLIC_API;
    // As for `gh`, an Enterprise Server has a variable of its own.
    const enterprise = api.endsWith("/api/v3") ? findVariable(named, "ENTERPRISE_TOKEN") : undefined;
    const usual = findVariable(named, "TOKEN");
    const variable =
      written || !/^(GH|GITHUB)_TOKEN$/.test(usual?.source ?? "") ? (usual ?? enterprise) : (enterprise ?? usual);
    const app = options.auth || variable ? undefined : findApp(context, named.prefixes);
    if (options.auth) {
      context.reportSource("options.auth");
    } else if (variable) {
      options.auth = variable.value;
      context.reportSource(variable.source);
    } else if (app) {
      options.auth = await installationToken(context, app, api);
    } else {
      const wanted = context.prefixes.includes("GITHUB") ? "GITHUB_TOKEN" : variableName(context.sdk, "TOKEN");
      context.reportMissing(`No GitHub token is set, so calls are anonymous. Set ${wanted}.`);
    }
    if (typeof options.auth === "string") context.registerSecret(options.auth);
    return context.construct(options);
  },

  adjustCall({ path, parameters, client, signal }) {
    if (/^(?:request|paginate)\b/.test(path)) parameters.forEach(requireRootedRoute);
    if (path === "graphql") return parameters.map(withVariables);
    const [first = {}, ...others] = parameters;
    if (!path.startsWith("rest.") || !isRecord(first)) return parameters;
    const route = routeOf(client, path);
    const fields = withDigitsInUrl(first, route);
    const given = Object.keys(fields).some((key) => READ_AS_SETTINGS.has(key)) ? asBody(fields, route) : fields;
    // Octokit labels every body as JSON.
    if (fields.data instanceof Uint8Array) given.headers = { "content-type": "application/octet-stream" };
    const api = route.baseUrl === PUBLIC_UPLOADS && routeOf(client, "request").baseUrl;
    return [{ ...given, ...(typeof api === "string" && { baseUrl: uploadsOf(api) }), request: { signal } }, ...others];
  },
};

/**
 * Octokit gathers variables from among its settings, so one named `query` or `baseUrl` could not be sent, or would steer
 * the request. What it gathers is turned into JSON, and that is where they are put in.
 */
function withVariables(parameter: unknown): unknown {
  if (!isRecord(parameter) || parameter.variables === undefined) return parameter;
  const { variables, ...settings } = parameter;
  return { ...settings, toJSON: () => variables };
}

/** Older versions leave a `bigint` out of a URL. */
function withDigitsInUrl(fields: Record<string, unknown>, route: ReturnType<typeof routeOf>): Record<string, unknown> {
  const inUrl = (key: string): boolean => route.method === "GET" || placeholdersOf(route.url).has(key);
  return Object.fromEntries(
    Object.entries(fields).map(([key, value]) => [
      key,
      typeof value === "bigint" && inUrl(key) ? String(value) : value,
    ]),
  );
}

function placeholdersOf(url: unknown): Set<string> {
  return new Set(typeof url === "string" ? url.match(/\w+(?=[^{]*\})/g) : []);
}

/** The API of the host that `gh` is pointed at. */
function apiOfHost(context: AuthContext): string | undefined {
  const host = findVariable({ ...context, prefixes: ["GH", "GITHUB"] }, "HOST");
  if (!host) return undefined;
  const address = host.value.includes("://") ? host.value : `https://${host.value}`;
  if (!URL.canParse(address)) throw new Error(`${host.source} must be a host's name, such as github.example.com.`);
  const { hostname, origin } = new URL(address);
  const hosted = /(?:^|\.)(github\.com|[\w-]+\.ghe\.com)$/.exec(hostname)?.[1];
  return hosted ? `https://api.${hosted}` : `${origin}/api/v3`;
}

/** Octokit joins a route to its base URL as it is, so without the slash it would become part of the host's name. */
function requireRootedRoute(parameter: unknown): void {
  const route = isRecord(parameter) ? parameter.url : parameter;
  const rooted = isRecord(parameter) ? /^\// : /^(?:[A-Za-z]+ \/|\/[^ ]*$)/;
  if (typeof route === "string" && !rooted.test(route))
    throw new Error('The route must begin with a slash, as in "GET /user". Nothing was sent.');
}

/** Where the server behind `api` takes uploads: github.com and ghe.com on a host of their own, Enterprise Server on a path. */
function uploadsOf(api: string): string {
  return api
    .replace(/^https:\/\/api\.(github\.com|[\w-]+\.ghe\.com)$/, "https://uploads.$1")
    .replace(/\/api\/v3$/, "/api/uploads");
}

function routeOf(client: unknown, path: string): { method?: unknown; url?: unknown; baseUrl?: unknown } {
  const steps = [...path.split("."), "endpoint", "DEFAULTS"];
  const defaults = steps.reduce<unknown>((holder, step) => Reflect.get(Object(holder) as object, step), client);
  return isRecord(defaults) ? defaults : {};
}

/** Under `data`, fields are sent as they are. Those that fill the route stay outside it. */
function asBody(fields: Record<string, unknown>, { method, url }: ReturnType<typeof routeOf>): Record<string, unknown> {
  if (typeof url !== "string" || method === "GET")
    throw new Error("Octokit would take one of these arguments for a setting of the request.");
  const inRoute = placeholdersOf(url).add("mediaType");
  const part = (routed: boolean): Record<string, unknown> =>
    Object.fromEntries(Object.entries(fields).filter(([key]) => inRoute.has(key) === routed));
  return { ...part(true), data: part(false) };
}
