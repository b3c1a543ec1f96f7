import { words } from "../../text/words.js";
import { type GuardedCall, argumentTexts } from "../guarded-call.js";
import { type Outgoing, unescaped } from "../request.js";
import { valuesOf } from "./fields.js";

const SIGNS_IN =
  /(?:^| )(?:tokens?|log ?in|logon|sign ?in|auth|authenticate|authentication|authorize|sessions?|refresh)(?: |$)/;
const SIGNS_OUT = /\b(?:revoke|delete|logout|invalidate|destroy|rotate)\b/;
const ROLE = /^(?:AssumeRole\w*|GetSessionToken)$/;

/** Whether a request trades the client's credential for a token to use. One that mints a key does so with such a token. */
export function fetchesOwnToken(request: Outgoing, call?: GuardedCall): boolean {
  const { method, path, headers } = request;
  if (method === "PUT") return path === "/latest/api/token" && headers.has("x-aws-ec2-metadata-token-ttl-seconds");
  if (method !== "POST") return false;
  if (valuesOf(request, /^grant_?type$/i).length > 0 || valuesOf(request, /^Action$/).some((one) => ROLE.test(one)))
    return true;

  const segments = path.split("/").filter(Boolean);
  const [last = "", before = ""] = segments.toReversed().map((segment) => words(segment).join(" "));
  if (SIGNS_OUT.test(words(path).join(" "))) return false;
  // A route that holds an argument is about that thing, and an id may spell anything.
  const given = segments.map((one) => call !== undefined && argumentTexts(call).includes(unescaped(one)));
  if (given.at(-1)) return false;
  const authorization = headers.get("authorization");
  const hasKey = [...headers.keys()].some((name) => /(?:^|-)(?:api-?key|token|secret)$/.test(name));
  if (authorization === undefined && !hasKey)
    return !given.includes(true) && (SIGNS_IN.test(last) || /^log ?in$/.test(before));
  // With a credential in its headers, the route has to be more than a collection of tokens.
  const underAuth = segments.slice(0, -1).some((one) => /^(?:o?auth2?|iam|identity|openid-connect)$/i.test(one));
  return (
    /^(?:log ?in|sign ?in|authenticate|authorize account)$|generate (?:access|id) token$/.test(last) ||
    (underAuth && /^(?:(?:access )?token|refresh)$/.test(last)) ||
    (/^access tokens?$/.test(last) && /^bearer eyJ/i.test(authorization ?? ""))
  );
}
