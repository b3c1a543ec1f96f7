/** What went wrong, whichever way an SDK says it. */
export type FaultKind =
  /** No connection was made, so nothing was sent. */
  | "unreachable"
  /** The connection was lost, perhaps after the request had arrived. */
  | "lost"
  | "timed out"
  | "throttled"
  | "out of quota"
  | "unauthenticated"
  | "forbidden"
  | "missing"
  | "conflict"
  /** The service failed, and may recover. */
  | "unwell"
  | "refused";

/** By the system's code. These outrank a status, because some SDKs make up a 500 for a request with no answer. */
export const BY_SYSTEM_CODE: [RegExp, FaultKind][] = [
  [/^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|UND_ERR_CONNECT_TIMEOUT|ERR_PROXY_TUNNEL)$/, "unreachable"],
  [/^(CERT_[A-Z_]+|\w*SELF_SIGNED_CERT\w*|UNABLE_TO_(VERIFY|GET)_\w+|ERR_TLS_CERT_\w+)$/, "unreachable"],
  [/^(E(SOCKET)?TIMEDOUT|UND_ERR_(HEADERS|BODY)_TIMEOUT)$/, "timed out"],
  [/^(ECONN(RESET|ABORTED)|EPIPE|ERR_STREAM_PREMATURE_CLOSE|ERR_HTTP2_STREAM_\w+|HPE_\w+)$/, "lost"],
  [/^(UND_ERR_(SOCKET|CLOSED|RES_CONTENT_LENGTH_MISMATCH)|PROTOCOL_CONNECTION_LOST)$/, "lost"],
];

/** By an error's name or code, in lower case with only its letters. */
export const BY_NAME: [RegExp, FaultKind][] = [
  [/insufficientquota/, "out of quota"],
  [/throttl|ratelimit|toomanyrequests|slowdown|requestlimitexceeded|throughputexceeded/, "throttled"],
  [/^(priorrequestnotcomplete|(limitexceeded|transactioninprogress)exception|bandwidthlimitexceeded)$/, "throttled"],
  [
    /unauthenticated|notauthed|invalidauth|authenticat\w*(error|failed|required|missing|malformed)|authfailure/,
    "unauthenticated",
  ],
  [/(invalid|missing)(api|access)key|invalid(client)?token|invalid(grant|client)$|accountinactive/, "unauthenticated"],
  [/token(expired|revoked)|expiredtoken|unrecognizedclient|credentials?(provider|unavailable)/, "unauthenticated"],
  [/^(signaturedoesnotmatch|tokenrefreshrequired)$/, "unauthenticated"],
  [/accessdenied|permissiondenied|forbidden|unauthorized|missingscope|nopermission|notallowedtoken/, "forbidden"],
  [/^e(acces|perm)$/, "forbidden"],
  [/(?<!module)notfound|^nosuch|doesnotexist|^enoent$/, "missing"],
  [/timeout(error|exception)?$|^aborterror$/, "timed out"],
  [/(connection|network)error$|^errnetwork$|maxretriesperrequest/, "lost"],
  [/^(internal(server)?error|serviceunavailable|fatalerror)$/, "unwell"],
];

/** For clients that say it only in words, as those of Redis and PostgreSQL do. */
export const BY_MESSAGE: [RegExp, FaultKind][] = [
  [/^(NOAUTH|WRONGPASS)\b|authentication failed|could not load the default credentials/i, "unauthenticated"],
  [/^NOPERM\b/, "forbidden"],
  [/^(LOADING|BUSY|TRYAGAIN|CLUSTERDOWN)\b/, "unwell"],
  [/connection (is closed|terminated|lost|closed)|socket hang up|premature close|^fetch failed$/i, "lost"],
  [/\b(command|request|query|operation)( read)? (timed out|timeout)/i, "timed out"],
];

export const BY_SQL_STATE: [RegExp, FaultKind][] = [
  [/^28/, "unauthenticated"],
  [/^42501$/, "forbidden"],
  [/^(42P01|3D000|3F000)$/, "missing"],
  [/^23505$/, "conflict"],
  // 08P01 is what PostgreSQL says to the wrong number of parameters.
  [/^(08(?!P01)|57P0)/, "lost"],
  [/^(53|40001|40P01)/, "unwell"],
  [/^/, "refused"],
];

/** The HTTP status that stands for each gRPC code, by position. */
export const GRPC_STATUSES = [200, 499, 500, 400, 504, 404, 409, 403, 429, 400, 409, 400, 501, 500, 503, 500, 401];

/** Some services answer 403 both to a credential that is no good and to one that lacks a permission. */
export function namesBadCredential(reason: string): boolean {
  const letters = reason.toLowerCase().replace(/[^a-z]/g, "");
  return BY_NAME.find(([pattern]) => pattern.test(letters))?.[1] === "unauthenticated";
}

export function kindOfStatus(status: number): FaultKind {
  if (status === 401) return "unauthenticated";
  if (status === 403) return "forbidden";
  if (status === 404 || status === 410) return "missing";
  if (status === 409 || status === 412) return "conflict";
  if (status === 429) return "throttled";
  return status === 408 || (status >= 500 && status !== 501 && status !== 505) ? "unwell" : "refused";
}
