// A value that lands in a URL's path can move the request: `repos/../user` is `/user`, and `/issues/` is the whole list.
import type { Form, Operation } from "../../catalog/operation.js";
import { words } from "../../text/words.js";
import { isRecord } from "../../values/shapes.js";
import { nameKey } from "../plumbing-names.js";
import type { Refusal } from "./refusal.js";

/** URL parsers treat a backslash as a slash, decode `%2e`, drop tabs and line breaks, and end the path at `?` or `#`. */
const DOT_SEGMENT = /(?:^|[/\\]|%2f|%5c)(?:\.|%2e){1,2}(?:$|[/\\?#]|%2f|%5c)/i;
const PLACEHOLDER = /\{(\+?)([\w-]*)\}/g;
/** Last words of arguments that are content rather than an address. */
const CONTENT = new Set(
  `text texts content contents messages inputs args members elements body message value values description title subject comment note summary query q sql statement filter
  pattern prefix delimiter expression input prompt data payload html markdown template script command search term member
  element field separator match regex diff patch code`.split(/\s+/),
);
const IDENTIFIER = /^(?:id|sid|slug|owner|repo)$|(?:Id|ID|_id|Sid)$/;
/** Arguments whose slashes are meant. */
const PATH_LIKE = /path|key|file|name|ref|scope|parent|resource|branch|tag|uri|arn|slug|model/i;

export function routeEscape(
  forms: Form[],
  args: Record<string, unknown>,
  http: Operation["http"],
): Refusal | undefined {
  const route = http?.route;
  const placeholders = placeholdersOf(route ?? "");
  const given = new Set(Object.keys(args).map(nameKey));
  // Unless each placeholder is seen to be an argument, any argument that names something could be in the path.
  const routeIsKnown =
    route !== undefined && route.startsWith("/") && [...placeholders.keys()].every((name) => given.has(name));
  const check = (path: string[], value: unknown, namesSomething: boolean, required: boolean): Refusal | undefined => {
    const name = path.at(-1) ?? "";
    const raw = placeholders.get(nameKey(name));
    if (raw === undefined && (routeIsKnown || !namesSomething)) return undefined;
    // A trailing path may be empty: that is the root of a repository or a share.
    const mayBeEmpty =
      (raw === undefined && !required) || (/path$/i.test(name) && (route?.endsWith(`${name}}`) ?? true));
    const mayBeRaw = http !== undefined && raw === undefined && required && path.length === 1 && IDENTIFIER.test(name);
    // A list is joined, or each of its items gets a request.
    for (const text of Array.isArray(value) ? value.flat(Infinity) : [value]) {
      if (typeof text !== "string") continue;
      const reason = escape(name, text, raw === true, mayBeEmpty) ?? (mayBeRaw ? cutsShort(text) : undefined);
      if (reason) return { path, reason: `${reason}, which would send the request to another route` };
    }
    return undefined;
  };

  for (const form of forms) {
    for (const name of Object.keys(form.input.properties ?? {})) {
      const value = args[name];
      if (value === undefined) continue;
      const required = form.input.required?.includes(name) === true;
      const positional = form.parameters.some((parameter) => "key" in parameter && parameter.key === name);
      const isContent = !routeIsKnown && CONTENT.has(words(name).at(-1) ?? "");
      const fields = isRecord(value) && !routeIsKnown ? Object.entries(value) : [];
      const refusal = [
        check([name], value, !isContent && (required || positional), required),
        ...fields.map(([key, inner]) => check([name, key], inner, !isContent && IDENTIFIER.test(key), true)),
      ].find(Boolean);
      if (refusal) return refusal;
    }
  }
  return undefined;
}

const placeholdersByRoute = new Map<string, Map<string, boolean>>();

/** By name, whether the SDK puts the value in unescaped. */
function placeholdersOf(route: string): Map<string, boolean> {
  const known = placeholdersByRoute.get(route);
  if (known) return known;
  const found = new Map([...route.matchAll(PLACEHOLDER)].map(([, raw, name = ""]) => [nameKey(name), raw === "+"]));
  placeholdersByRoute.set(route, found);
  return found;
}

/** Unescaped, either sign would drop the rest of the path, and turn a request about a child into one about its parent. */
function cutsShort(id: string): string | undefined {
  const sign = /[?#]/.exec(id)?.[0];
  return sign && `it has a "${sign}" that the SDK is not seen to escape`;
}

function escape(name: string, value: string, unescaped: boolean, mayBeEmpty: boolean): string | undefined {
  const parsed = value.replace(/[\t\r\n]/g, "").trim();
  if (!mayBeEmpty && /^[/\\]*$/.test(parsed)) return "it is empty";
  if (DOT_SEGMENT.test(parsed)) return 'it has a "." or ".." segment';
  const sign = unescaped ? (PATH_LIKE.test(name) ? /[?#]/ : /[?#/\\]/).exec(value)?.[0] : undefined;
  return sign && `it has a "${sign}" that the SDK does not escape`;
}
