import { isRecord } from "../config/shape.js";
import type { AuthPlugin } from "./plugin.js";

const TOKEN_VARIABLES = ["GITHUB_TOKEN", "GH_TOKEN"];

// Octokit's retry plugin sends a failed POST again, and its throttle can hold a request until after the timeout.
const SEND_ONCE = { retry: { enabled: false }, throttle: { enabled: false } };

export const github: AuthPlugin = {
  name: "github",

  createClient(context) {
    const { env } = context;
    const options: Record<string, unknown> = { ...SEND_ONCE, ...context.options };
    const baseUrl = options.baseUrl ?? options.base_url ?? env.GITHUB_API_URL;
    if (typeof baseUrl === "string" && baseUrl) options.baseUrl = baseUrl.replace(/\/+$/, "");
    delete options.base_url;

    const variable = TOKEN_VARIABLES.find((name) => env[name]?.trim());
    if (options.auth) {
      context.reportSource("options.auth");
    } else if (variable) {
      options.auth = env[variable]?.trim();
      context.reportSource(variable);
    } else {
      context.reportMissing("No GitHub token is set, so calls are anonymous. Set GITHUB_TOKEN.");
    }
    if (typeof options.auth === "string") context.registerSecret(options.auth);
    return context.construct(options);
  },

  adjustCall({ path, parameters, signal }) {
    const [first = {}, ...others] = parameters;
    if (!path.startsWith("rest.") || !isRecord(first)) return parameters;
    return [{ ...first, request: { signal } }, ...others];
  },
};
