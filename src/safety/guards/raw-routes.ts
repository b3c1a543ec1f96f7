import { isRecord } from "../../values/shapes.js";
import type { Refusal } from "./refusal.js";

const ROUTE_ARGUMENT = /^(?:url|uri|href|link|path|route|endpoint|input|resource|method)$|Ur[li]$|Link$/;
/** With or without a verb before it. `@` and `.` would extend the host that the SDK puts in front, and `{` is a template. */
const LEAVES_HOST = /^(?:[A-Za-z]+ +)?(?:[a-z][a-z0-9+.-]*:|[/\\]{2}|[@.:{])/i;

/** Joined to a base URL that has no path, `x.example/a` would lengthen its host. */
const EXTENDS_HOST = /(?:^| )[^/\\?# .@:]*[.@:]/;

function leavesHost(name: string, text: string): boolean {
  const parsed = text.replace(/[\t\r\n]/g, "").trim();
  // The name of a remote procedure has dots, as in `chat.postMessage`.
  return LEAVES_HOST.test(parsed) || (name !== "method" && EXTENDS_HOST.test(parsed.split("?", 1)[0] ?? ""));
}

/** A method that sends any request may go to any route of the SDK's own service, but the credential goes no further. */
export function hostEscape(args: Record<string, unknown>, routedBy: string): Refusal | undefined {
  for (const [name, value] of Object.entries(args)) {
    const text = value instanceof URL ? value.href : value;
    if (typeof text === "string" && (name === routedBy || ROUTE_ARGUMENT.test(name)) && leavesHost(name, text)) {
      return { path: [name], reason: "it could name another host, which would be sent the credential" };
    }
    const inner =
      isRecord(value) && /^(?:options|opts|config|request|params|parameters)$/.test(name)
        ? hostEscape(value, routedBy)
        : undefined;
    if (inner) return { ...inner, path: [name, ...inner.path] };
  }
  return undefined;
}
