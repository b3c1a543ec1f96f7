import { nameKey } from "../safety/plumbing-names.js";
import type { GuardedCall } from "./guarded-call.js";
import { type Outgoing, unescaped } from "./request.js";

/** Names, of an argument or of the collection before it, whose slashes are meant. */
const HOLDS_PATHS = /path|key|file|ref|scope|parent|resource|branch|tag|uri|url|arn|model|object|blob|secret|content/i;

/** The argument whose `/` has added segments to the route that the catalog knows, and so leads to another. */
export function slashInId({ http, args }: GuardedCall, { path }: Outgoing): string | undefined {
  const segments = http?.route?.startsWith("/") ? (http.route.split("?")[0] ?? "").split("/") : [];
  const places = segments.flatMap((segment, at) => {
    const name = /\{\+?([\w-]*)\}/.exec(segment)?.[1] ?? /^:(\w+)$/.exec(segment)?.[1];
    return name === undefined ? [] : [{ name: nameKey(name), collection: segments[at - 1] ?? "" }];
  });
  for (const [key, value] of places.length > 0 ? Object.entries(args) : []) {
    if (typeof value !== "string" || !/[/\\]/.test(value) || HOLDS_PATHS.test(key)) continue;
    if (path.split("/").some((segment) => unescaped(segment).includes(value))) continue;
    const asSent = new URL(`http://host/${value}`).pathname;
    const own = places.filter(({ name }) => name === nameKey(key));
    // After no collection, the value is a whole resource's name, as in `/v1/{name}`.
    const isId = ({ collection }: (typeof places)[number]): boolean =>
      /^[a-z]/i.test(collection) &&
      !/^(?:v\d|api$)/.test(collection) &&
      (/id$/i.test(key) || !HOLDS_PATHS.test(collection));
    if ((own.length > 0 ? own : places).some((place) => isId(place) && path.includes(place.collection + asSent)))
      return key;
  }
  return undefined;
}
