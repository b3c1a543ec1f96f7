// What a read may send. Where a request may go is the business of `destinations.ts`, for reads and writes alike.
import { type GuardedCall, argumentTexts } from "./guarded-call.js";
import { choosesWrite, isExpected, shownBy } from "./reading/action.js";
import { documentsIn } from "./reading/graphql.js";
import { overridesOf } from "./reading/override.js";
import { fetchesOwnToken } from "./reading/own-token.js";
import { type Outgoing, SAFE_METHODS } from "./request.js";

/** `inferred` goes unless `allow_inferred_reads` is false. */
export type Verdict = "goes" | "inferred" | "refused";

export interface Row {
  /** What such a request is, for the refusal's message. */
  is: string;
  verdict: Verdict;
  fits(request: Outgoing, call: GuardedCall | undefined): boolean;
}

const isSafe = (verb: string): boolean => SAFE_METHODS.has(verb);

export const OWN_TOKEN: Row = { is: "a request for the client's own token", verdict: "goes", fits: fetchesOwnToken };
export const OTHER_POST: Row = { is: "a POST that shows no read", verdict: "refused", fits: () => true };

/** The first row that fits decides. */
const TABLE: Row[] = [
  {
    is: "a request whose method override names a write",
    verdict: "refused",
    fits: (request) => overridesOf(request).some((verb) => !isSafe(verb) && verb !== request.method),
  },
  {
    is: "a GraphQL mutation",
    verdict: "refused",
    // Elsewhere, a GET's `query` may be a search for one in code.
    fits: (request) =>
      (request.method === "POST" || /graphql|gql/i.test(request.path)) &&
      documentsIn(request).some(({ kind }) => kind === "mutation"),
  },
  { is: "a route that an argument chose, and that names a write", verdict: "refused", fits: choosesWrite },
  // What goes through a proxy's tunnel is judged by itself.
  { is: "a safe method", verdict: "goes", fits: ({ method }) => isSafe(method) || method === "CONNECT" },
  OWN_TOKEN,
  { is: "a write", verdict: "refused", fits: ({ method }) => method !== "POST" },
  { is: "a GET sent as a POST", verdict: "goes", fits: (request) => overridesOf(request).some(isSafe) },
  { is: "a POST that shows a write", verdict: "refused", fits: (request, call) => showsWrite(request, call) },
  { is: "a GraphQL query", verdict: "goes", fits: (request) => documentsIn(request).length > 0 },
  {
    is: "a GraphQL request that cannot be read",
    verdict: "refused",
    fits: ({ path, body }) => body?.whole === false && /graphql|gql/i.test(path),
  },
  {
    is: "a POST that shows a read",
    verdict: "inferred",
    fits: (request, call) => shownBy(request, call).effect === "read",
  },
  {
    is: "the POST that its source shows",
    verdict: "inferred",
    fits: (request, call) => isExpected(request, shownBy(request, call), call),
  },
];

export function rowFor(request: Outgoing, call: GuardedCall | undefined): Row {
  return TABLE.find((row) => row.fits(request, call)) ?? OTHER_POST;
}

function showsWrite(request: Outgoing, call: GuardedCall | undefined): boolean {
  return shownBy(request, call).effect === "write";
}

/** Whether a call may send what the table refuses: a write may, and so may a read that the operator vouches for. */
export function mayWrite(call: GuardedCall, request: Outgoing): boolean {
  return call.effect !== "read" || (call.declared && !isSteered(call, request));
}

/** The operator vouched for what an operation always sends, and not for what an agent makes it send. */
function isSteered(call: GuardedCall, request: Outgoing): boolean {
  if (call.routedBy !== undefined) return true;
  const verbs = [request.method, ...overridesOf(request)];
  const chosen = [...documentsIn(request).map(({ text }) => text), shownBy(request, undefined)].flatMap((one) =>
    typeof one === "string" ? [one] : one.effect === "write" && one.by ? [one.by] : [],
  );
  return argumentTexts(call).some(
    (text) =>
      verbs.includes(text.trimStart().slice(0, 20).split(" ", 1)[0]?.toUpperCase() ?? "") ||
      chosen.some((part) => text.includes(part) || (/[{\s]/.test(text) && part.includes(text))),
  );
}
