import { CallError } from "../../../contract/call-error.js";
import { isRecord } from "../../../values/shapes.js";
import type { Requests } from "../../descriptions/kind.js";
import type { ParameterTemplate, RequestTemplate } from "../template.js";
import { contentOf } from "./body.js";
import { escaped, inline, pairs } from "./styles.js";

const PLACEHOLDER = /\{([^{}]+)\}/g;

/** What an operation's parameters come to. */
interface Placed {
  path: string;
  /** Escaped `name=value` pairs. */
  query: string[];
  headers: Record<string, string>;
}

export const requests: Requests = {
  check: ({ recipe, args }) => void placed(templateIn(recipe), args),

  async request({ recipe, args, base }) {
    const template = templateIn(recipe);
    const { verb: method, body, server, security } = template;
    const { path, query, headers } = placed(template, args);
    const root = server && "url" in server ? new URL(server.url, base.url) : base.url;
    const prefix = root.pathname.replace(/\/+$/, "") + (server && "below" in server ? server.below : "");
    const search = [root.search.slice(1), ...query].filter(Boolean).join("&");
    const url = `${root.origin}${prefix}${path}${search && `?${search}`}`;

    const value = bodyIn(template, args);
    if (!body || value === undefined) return { method, url, headers, security };
    const content = await contentOf(body, value);
    return { method, url, headers: { ...headers, "content-type": content.mediaType }, body: content.body, security };
  },
};

function templateIn(recipe: unknown): RequestTemplate {
  const isTemplate = (value: unknown): value is RequestTemplate => isRecord(value) && Array.isArray(value.parameters);
  if (isTemplate(recipe)) return recipe;
  throw new Error("The catalog does not say how this operation is sent.");
}

function bodyIn({ body, parameters }: RequestTemplate, args: Record<string, unknown>): unknown {
  if (body?.key !== undefined) return args[body.key];
  const fields = Object.entries(args).filter(([name]) => !parameters.some(({ key }) => key === name));
  return fields.length > 0 || body?.required ? Object.fromEntries(fields) : undefined;
}

/** Throws a `CallError` for a value that cannot stand where the description puts it. */
function placed(template: RequestTemplate, args: Record<string, unknown>): Placed {
  const inPath = new Map<string, { key: string; text: string }>();
  const [query, cookies]: [string[], string[]] = [[], []];
  const headers = { ...template.headers };
  for (const parameter of template.parameters) {
    const { name, key } = parameter;
    const value = (Object.hasOwn(args, key) ? args[key] : undefined) ?? parameter.only;
    if (parameter.in === "path") inPath.set(name, { key, text: inline(name, value, parameter, escaped) });
    else if (value === undefined) continue;
    else if (parameter.in === "query") for (const pair of pairs(name, value, parameter)) query.push(pair);
    else if (parameter.in === "cookie") for (const pair of pairs(name, value, parameter, inCookie)) cookies.push(pair);
    else headers[name.toLowerCase()] = headerText(parameter, value);
  }
  if (cookies.length > 0) headers.cookie = cookies.join("; ");

  const filled = (text: string): string =>
    text.replaceAll(PLACEHOLDER, (all, name: string) => inPath.get(name)?.text ?? all);
  const [route = "", written = ""] = template.path.split(/\?(.*)/s);
  const segments = route.split("/").map((segment) => {
    const text = filled(segment);
    const key = text === segment ? undefined : inPath.get([...segment.matchAll(PLACEHOLDER)][0]?.[1] ?? "")?.key;
    if (key !== undefined && /^\.{0,2}$/.test(text))
      throw invalid(key, `"${text}" would send the request to another route`);
    return text;
  });
  const isReplaced = (pair: string): boolean => query.some((given) => given.startsWith(`${pair.split("=")[0]}=`));
  const fixed = filled(written)
    .split("&")
    .filter((pair) => pair && !isReplaced(pair));
  return { path: segments.join("/"), query: [...fixed, ...query], headers };
}

/** Escapes only what a cookie cannot hold, since not every service unescapes one. */
function inCookie(text: string): string {
  return text.replaceAll(/[^\w!#$&'()*+./:<=>?@[\]^`{|}~-]+/gu, escaped);
}

function headerText(parameter: ParameterTemplate, value: unknown): string {
  const text = inline(parameter.name, value, parameter, String);
  // JSON has its own way to keep to ASCII.
  const ascii = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  if (parameter.style === "json") return text.replaceAll(/[^ -~]/g, ascii);
  if (/[^\t -~\xa0-\xff]/.test(text)) throw invalid(parameter.key, "a header can hold only one line of Latin-1 text");
  return text;
}

function invalid(key: string, reason: string): CallError {
  const message = `${key}: ${reason}`;
  return new CallError({ code: "invalid_arguments", origin: "arguments", message, hint: "Nothing was sent." });
}
