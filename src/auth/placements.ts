// Each way in which what was given could go into a blueprint, the likeliest first.
import type { Recipe } from "../catalog/blueprint.js";
import type { ClientSpec } from "../catalog/operation.js";
import type { Credential, Given } from "./given.js";
import { type Opening, type Route, areSiblings, goTogether, labelOf, openingsOf } from "./openings.js";
import { isSecretName } from "./secrets.js";
import { type Setting, findVariable } from "./settings.js";
import { type Slot, slotsOf } from "./slots.js";

export interface Fill {
  opening: Opening;
  value: unknown;
  source?: string;
}

export interface Placement {
  /** Where the credential goes, and where the address does. Neither holds a value. */
  keys: { credential: string; address: string };
  /** The recipe that it starts from. */
  root: Route;
  fills: Fill[];
  /** Where its credential came from. */
  source?: string;
}

const KEYS = [/^api_?key$/, /^(?:secret|api_secret|access|private|license|subscription)_key$|^key$/, /_api_?key$/];
const TOKENS = [
  /^(?:(?:access|auth|api|bearer|oauth|personal_access)_)?token$|^(?:bearer|pat)$/,
  /(?:token|bearer)(?:_provider|_supplier)?$/,
];
const OTHERS = [
  /^auth(?:_provider|entication)?$|^(?:credentials?|jwt|secret)$/,
  /_key$/,
  /^password$/,
  /^authorization$/,
];
const PASSWORDS = [/^(?:password|pass|api_token|api_secret|auth_token)$/, /(?:token|key|secret|password)$/];
const SECRETS: Record<Credential["kind"], RegExp[]> = {
  key: [...KEYS, ...TOKENS, ...OTHERS],
  token: [...TOKENS, ...KEYS, ...OTHERS],
  basic: PASSWORDS,
  client: [/client_secret$/, /secret(?:_key)?$/, /^password$/],
};
const USER = /^(?:user_?name|user|email|login|account_sid)$|_(?:user_?name|email)$/;
const IDS = {
  basic: new RegExp(`${USER.source}|^(?:api_)?key(?:_id)?$`),
  client: /(?:client|app|application)_(?:id|key)$|^(?:id|user_?name)$/,
};
const SIDE = /webhook|signing|refresh|passphrase|encrypt|public|publishable|idempotency|csrf|page_token/;
const ADDRESSES = [
  /^(?:api_)?base_?(?:url|uri|path)$/,
  /^(?:(?:api|server|service|instance|host|default|org)_)?(?:url|uri|endpoint|host|base)(?:_url)?$/,
  /^(?:server|environment|host_?name|domain|address|origin|node)$/,
  /(?<!auth|token|redirect|callback|login|issuer|proxy)_(?:url|uri|endpoint|host)$/,
];
const [MOST_SECRET_PLACES, MOST_ADDRESS_PLACES] = [8, 5];

export function placementsOf(recipes: Recipe[], given: Given): Placement[] {
  const openings = openingsOf(recipes);
  const starts = [
    ...given.credentials.flatMap((credential) =>
      credentialFills(credential, openings, given).map((fills) => ({
        fills,
        root: fills[0]?.opening.route.slice(0, 1) ?? [],
      })),
    ),
    ...recipes.map((_, at) => ({ fills: [], root: [`recipe ${at}`] })),
  ];
  return starts.flatMap(({ fills, root }) => {
    const free = openings.filter(({ route }) => route[0] === root[0] && fits(route, fills));
    const addresses = given.address ? addressFills(given.address, free) : [];
    return (addresses.length > 0 ? addresses : [[]]).map((address) => {
      const all = withNamed([...fills, ...address], free, given);
      const source = (fills[0] ?? all.find(({ opening }) => isSecretName(opening.label)))?.source;
      return {
        keys: { credential: `${root.join()} ${keyOf(fills)}`, address: keyOf(address) },
        root,
        fills: all,
        source,
      };
    });
  });
}

export function isAddress({ label }: Pick<Opening, "label">): boolean {
  return ADDRESSES.some((pattern) => pattern.test(label));
}

/** The places for an address, the likeliest first. */
export function addressOpenings(openings: Opening[]): Opening[] {
  return ranked(openings.filter(takesText), ADDRESSES);
}

/** The likeliest of a client's own options, for a plugin that cannot rehearse. */
export function addressSlot(client: ClientSpec): Slot | undefined {
  const slots = slotsOf(client).filter(({ accepts }) => accepts.includes("string"));
  return ranked(slots, ADDRESSES)[0];
}

export function isUser(label: string): boolean {
  return USER.test(label);
}

/** The likeliest places for a lone token, for advice. */
export function tokenOpenings(recipes: Recipe[]): Opening[] {
  return ranked(openingsOf(recipes).filter(takesSecret), SECRETS.token);
}

function keyOf(fills: Fill[]): string {
  return fills.map(({ opening, source = "" }) => `${opening.route.join("/")}=${source}`).join();
}

function fits(route: Route, fills: Fill[]): boolean {
  return fills.every(({ opening }) => goTogether(opening.route, route));
}

function takesText({ route, part }: Opening): boolean {
  return route.at(-1) === "text" && part.scalars?.includes("string") === true;
}

function takesSecret(opening: Opening): boolean {
  return (takesText(opening) || opening.route.at(-1) === "supplier") && !SIDE.test(opening.trail);
}

function ranked<T extends { label: string }>(openings: T[], patterns: RegExp[]): T[] {
  return [...new Set(patterns.flatMap((pattern) => openings.filter(({ label }) => pattern.test(label))))];
}

function credentialFills(credential: Credential, openings: Opening[], given: Given): Fill[][] {
  const { kind, secret, id } = credential;
  const usable = openings.filter(takesSecret);
  const places = ranked(usable, SECRETS[kind]);
  if (!id) {
    // `getBearerHandler(token)` suits a token better than `getNtlmHandler(token)` does.
    const isOff = ({ trail }: Opening): number => Number(/ntlm|digest|basic/.test(trail));
    return places
      .sort((a, b) => isOff(a) - isOff(b))
      .slice(0, MOST_SECRET_PLACES)
      .map((opening) => [
        filled(opening, opening.label === "authorization" ? `Bearer ${secret.value}` : secret.value, secret, given),
      ]);
  }
  const source = `${id.source} and ${secret.source}`;
  const pairs = places.flatMap((opening) => {
    const pattern = kind === "client" ? IDS.client : IDS.basic;
    const beside = usable.find(({ route, label }) => pattern.test(label) && areSiblings(route, opening.route));
    return beside
      ? [[filled(opening, secret.value, { ...secret, source }, given), filled(beside, id.value, id, given)]]
      : [];
  });
  const asked = ranked(usable, KEYS).filter(
    ({ route, part }) => route.at(-1) === "supplier" && part.supplier === "by name",
  );
  const answer = (name: unknown): string | undefined => {
    const label = labelOf(String(name));
    return /(?:id|user|email|username)$/.test(label) ? id.value : isSecretName(label) ? secret.value : undefined;
  };
  const basic = `Basic ${Buffer.from(`${id.value}:${secret.value}`).toString("base64")}`;
  const header = kind === "basic" ? usable.filter(({ label }) => label === "authorization") : [];
  return [
    ...pairs.slice(0, MOST_SECRET_PLACES),
    ...asked.map((opening) => [{ opening, value: answer, source }]),
    ...header.map((opening) => [filled(opening, basic, { ...secret, source }, given)]),
  ];
}

function filled(opening: Opening, text: string, { source }: Setting, given: Given): Fill {
  if (opening.route.at(-1) !== "supplier") return { opening, value: text, source };
  const suppliers = {
    returns: (): string => text,
    "by name": (name: unknown): string =>
      (typeof name === "string" && namedVariable(labelOf(name), given)?.value) || text,
    "calls back": (done: (error: null, token: string) => void): void => done(null, text),
  };
  return { opening, value: suppliers[opening.part.supplier ?? "returns"], source };
}

function addressFills({ value, source }: Setting, free: Opening[]): Fill[][] {
  const { host, hostname, port, protocol } = new URL(value);
  return addressOpenings(free)
    .slice(0, MOST_ADDRESS_PLACES)
    .flatMap((opening) => {
      const trusted = free
        .filter(({ part, route }) => part.hosts && areSiblings(route, opening.route))
        .map((one) => ({ opening: one, value: new Set([hostname]) }));
      const whole = [{ opening, value: value.replace(/\/$/, ""), source }, ...trusted];
      if (!/(?:host|host_?name|domain)$/.test(opening.label)) return [whole];
      const beside = (label: RegExp, text: string): Fill[] =>
        free
          .filter(
            (one) => label.test(one.label) && one.route.at(-1) === "text" && areSiblings(one.route, opening.route),
          )
          .map((one) => ({ opening: one, value: text }));
      const ports = beside(/^port$/, port || (protocol === "https:" ? "443" : "80"));
      const schemes = [
        ...beside(/^(?:protocol|scheme)$/, protocol.slice(0, -1)),
        ...beside(/^(?:use_)?ssl$|^secure$/, String(protocol === "https:")),
      ];
      const split = [
        { opening, value: ports.length > 0 ? hostname : host, source: `the host of ${source}` },
        ...ports,
        ...schemes,
      ];
      return ports.length + schemes.length > 0 ? [split, whole] : [whole, split];
    });
}

/** `<NAME>_<PARAMETER>` reaches its parameter at any depth, and the nearest one where there are several. */
function withNamed(placed: Fill[], free: Opening[], given: Given): Fill[] {
  const fills = [...placed];
  const isNear = ({ route }: Opening): number =>
    Number(placed.some(({ opening }) => areSiblings(opening.route, route)));
  for (const opening of free.toSorted((a, b) => isNear(b) - isNear(a))) {
    if (opening.route.at(-1) !== "text" || !fits(opening.route, fills)) continue;
    const needsAddress = !opening.part.optional && isAddress(opening) && !given.address;
    const found =
      findVariable(given, opening.path.join("_")) ??
      namedVariable(opening.label, given) ??
      (needsAddress ? findVariable(given, "URL", "HOST", "ENDPOINT") : undefined) ??
      (opening.label === "connection_string" ? findVariable(given, "URL", "URI", "DSN") : undefined);
    if (!found || fills.some(({ source }) => source?.split(" ").includes(found.source))) continue;
    const isNumber = !Number.isNaN(Number(found.value));
    if (takesText(opening) || isNumber || /^(?:true|false)$/.test(found.value)) fills.push({ opening, ...found });
  }
  return fills;
}

/** `supabaseUrl` is read from SUPABASE_URL too, and `project` from <NAME>_PROJECT_ID. */
function namedVariable(label: string, given: Given): Setting | undefined {
  const [first = "", ...rest] = label.split("_");
  const isBranded = rest.length > 0 && given.prefixes.some((prefix) => prefix.toLowerCase().split("_").includes(first));
  return findVariable(
    given,
    label,
    ...(isBranded ? [rest.join("_")] : []),
    ...(rest.length === 0 && !isSecretName(label) ? [`${label}_id`] : []),
  );
}
