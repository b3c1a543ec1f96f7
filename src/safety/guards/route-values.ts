// A value that lands in a URL's path can move the request: `repos/../user` is `/user`, and `/issues/` is the whole list.
import type { Form } from "../../catalog/operation.js";
import { words } from "../../catalog/words.js";
import { isRecord } from "../../config/shape.js";
import { nameKey } from "../plumbing-names.js";
import type { Refusal } from "./refusal.js";

/** URL parsers treat a backslash as a slash, decode `%2e`, drop tabs and line breaks, and end the path at `?` or `#`. */
const DOT_SEGMENT = /(?:^|[/\\]|%2f|%5c)(?:\.|%2e){1,2}(?:$|[/\\?#]|%2f|%5c)/i;
const PLACEHOLDER = /\{(\+?)([\w-]*)\}/g;
/** Last words of arguments that are content rather than an address. */
const CONTENT = new Set(
  `text content contents body message value values description title subject comment note summary query q sql statement filter
  pattern prefix delimiter expression input prompt data payload html markdown template script command search term member
  element field separator match regex diff patch code`.split(/\s+/),
);
/** Arguments whose slashes are meant. */
const PATH_LIKE = /path|key|file|name|ref|scope|parent|resource|branch|tag|uri|arn|slug|model/i;

export function routeEscape(
  forms: Form[],
  args: Record<string, unknown>,
  route: string | undefined,
): Refusal | undefined {
  const placeholders = new Map(
    [...(route ?? "").matchAll(PLACEHOLDER)].map(([, raw, name = ""]) => [nameKey(name), raw === "+"]),
  );
  const given = new Set(Object.keys(args).map(nameKey));
  // Unless each placeholder is seen to be an argument, any argument that names something could be in the path.
  const routeIsKnown =
    route !== undefined && route.startsWith("/") && [...placeholders.keys()].every((name) => given.has(name));
  for (const form of forms) {
    const positional = form.parameters.flatMap((parameter) => (parameter.kind === "value" ? [parameter.key] : []));
    for (const name of Object.keys(form.input.properties ?? {})) {
      const value = args[name];
      if (typeof value !== "string") continue;
      const required = form.input.required?.includes(name) === true;
      const raw = placeholders.get(nameKey(name));
      const names = !CONTENT.has(words(name).at(-1) ?? "") && (required || positional.includes(name));
      if (raw === undefined && (routeIsKnown || !names)) continue;
      // A trailing path may be empty: that is the root of a repository or a share.
      const mayBeEmpty =
        (raw === undefined && !required) || (/path$/i.test(name) && (route?.endsWith(`${name}}`) ?? true));
      const reason = escape(name, value, raw === true, mayBeEmpty);
      if (reason) return { path: [name], reason: `${reason}, which would send the request to another route` };
    }
  }
  return undefined;
}

function escape(name: string, value: string, unescaped: boolean, mayBeEmpty: boolean): string | undefined {
  const parsed = value.replace(/[\t\r\n]/g, "").trim();
  if (!mayBeEmpty && /^[/\\]*$/.test(parsed)) return "it is empty";
  if (DOT_SEGMENT.test(parsed)) return 'it has a "." or ".." segment';
  const sign = unescaped ? (PATH_LIKE.test(name) ? /[?#]/ : /[?#/\\]/).exec(value)?.[0] : undefined;
  return sign && `it has a "${sign}" that the SDK does not escape`;
}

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
export function hostEscape(args: Record<string, unknown>): Refusal | undefined {
  for (const [name, value] of Object.entries(args)) {
    const text = value instanceof URL ? value.href : value;
    if (typeof text === "string" && ROUTE_ARGUMENT.test(name) && leavesHost(name, text)) {
      return { path: [name], reason: "it could name another host, which would be sent the credential" };
    }
    const inner =
      isRecord(value) && /^(?:options|opts|config|request|params|parameters)$/.test(name)
        ? hostEscape(value)
        : undefined;
    if (inner) return { ...inner, path: [name, ...inner.path] };
  }
  return undefined;
}
