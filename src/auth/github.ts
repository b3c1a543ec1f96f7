import { isRecord } from "../config/shape.js";
import type { AuthPlugin } from "./plugin.js";
import { findVariable } from "./settings.js";
import { variableName } from "./slots.js";

// Octokit's retry plugin sends a failed POST again, and its throttle can hold a request until after the timeout.
const SEND_ONCE = { retry: { enabled: false }, throttle: { enabled: false } };

export const github: AuthPlugin = {
  name: "github",

  createClient(context) {
    // `auth: github` on another package asks for GitHub's variables. Another SDK's are not in `env`.
    const named = { ...context, prefixes: [...context.prefixes, "GITHUB", "GH"] };
    const options: Record<string, unknown> = { ...SEND_ONCE, ...context.options };
    const baseUrl = options.baseUrl ?? options.base_url ?? findVariable(named, "API_URL")?.value;
    if (typeof baseUrl === "string" && baseUrl) options.baseUrl = baseUrl.replace(/\/+$/, "");
    delete options.base_url;

    const variable = findVariable(named, "TOKEN");
    if (options.auth) {
      context.reportSource("options.auth");
    } else if (variable) {
      options.auth = variable.value;
      context.reportSource(variable.source);
    } else {
      const wanted = context.prefixes.includes("GITHUB") ? "GITHUB_TOKEN" : variableName(context.sdk, "TOKEN");
      context.reportMissing(`No GitHub token is set, so calls are anonymous. Set ${wanted}.`);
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
