// What a client's requests show of its credential and its address.
import type { Given } from "../../../auth/given.js";
import { secretsIn } from "../../../auth/secrets.js";
import type { Setting } from "../../../auth/settings.js";
import { fetchesOwnToken } from "../../../wire/reading/own-token.js";
import { type Outgoing, originOf, unescaped } from "../../../wire/request.js";
import type { Sighting } from "../../source.js";

/** What a signature or a token made from the secret looks like, and `Bearer undefined` does not. */
const DERIVED = /[\w+/=.~-]{24,}/;
const SIGNED_HEADER = /^authorization$|signature|(?:^|-)(?:sign|hmac)(?:-|$)/;

/** `secrets` are all that the SDK was given, under any name. */
export function sightingOf(
  requests: Outgoing[],
  { credentials, address }: Given,
  secrets: string[],
  isAddressPlaced = true,
): Sighting | undefined {
  const sightings = requests.map((request): Sighting => {
    const places = placesIn(request);
    const placeOf = (text: string): string | undefined => places.find(([, held]) => held.includes(text))?.[0];
    const signsIn = fetchesOwnToken(request);
    const signed = [...request.headers].some(
      ([name, value]) => SIGNED_HEADER.test(name) && !/^basic /i.test(value) && DERIVED.test(value),
    );
    const sends =
      secrets.map(placeOf).find(Boolean) ?? (signed ? "a signature or a token of its own making" : undefined);
    const isSent = (half: Setting | undefined): boolean => half !== undefined && placeOf(half.value) !== undefined;
    const users = credentials.filter(
      ({ kind, id, secret }) => id && (isSent(secret) || (kind === "basic" && isSent(id))),
    );
    const isHalf =
      !signed || secrets.some(placeOf)
        ? users.length > 0 && !users.some(({ id, secret }) => isSent(id) && isSent(secret))
        : false;
    // A token may come from another host than the service's.
    const arrives = address && originOf(address.value).key === request.origin.key;
    return {
      host: request.origin.host,
      origin: request.origin.key,
      ...(signsIn && { signsIn: true }),
      ...(signsAddress(request, secrets) && { signed: true }),
      sends: sends && signsIn ? `${sends}, in a request for a token,` : sends,
      ...(isHalf && { half: true }),
      ...(!sends && request.body?.whole === false && { unread: true }),
      ...(address && !arrives && !(signsIn && isAddressPlaced) && { astray: true }),
    };
  });
  return (
    sightings.find(({ sends, astray }) => sends && !astray) ?? sightings.find(({ sends }) => sends) ?? sightings.at(-1)
  );
}

/** A token is the same wherever it goes, and so is a header that holds the secret itself. */
function signsAddress({ headers, query }: Outgoing, secrets: string[]): boolean {
  const isSignature = ([name, value]: [string, string]): boolean =>
    SIGNED_HEADER.test(name) &&
    !/^(?:basic|bearer) /i.test(value) &&
    DERIVED.test(value) &&
    !secrets.some((secret) => value.includes(secret));
  return [...headers].some(isSignature) || /signature=/i.test(query);
}

export function secretsOf(
  { env, options, credentials }: Given,
  owns: (name: string) => boolean,
  ...written: unknown[]
): string[] {
  const own = Object.fromEntries(Object.entries(env).filter(([name]) => owns(name)));
  const all = [...credentials.map(({ secret }) => secret.value), ...secretsIn([own, options, ...written])];
  return [...new Set(all.map((secret) => secret.trim()))].filter(Boolean);
}

/** Each part of a request that could hold a credential, with the words for it. */
function placesIn({ headers, path, query, body }: Outgoing): [string, string][] {
  const inHeaders = [...headers].map(([name, value]): [string, string] => {
    const [, scheme = "", token = ""] = /^(basic|bearer) +(\S+)$/i.exec(value) ?? [];
    const decoded = `${value}\n${Buffer.from(token, "base64").toString()}`;
    if (name !== "authorization" || !scheme) return [`its credential in the ${name} header`, decoded];
    return [/basic/i.test(scheme) ? "basic authentication" : "a bearer token", `${decoded}\n${unescaped(decoded)}`];
  });
  const text = body?.text ?? "";
  return [
    ...inHeaders.filter(([words]) => !/the (?:host|user-agent|accept|content)\b/.test(words)),
    ["its credential in the URL", `${path}?${query}\n${unescaped(`${path}?${query}`)}`],
    ["its credential in the body", `${text}\n${unescaped(text)}`],
  ];
}
