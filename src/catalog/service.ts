/** What an API description says of its service as a whole. */
export interface Service {
  /** `OpenAPI 3.1`, `GraphQL`. */
  format: string;
  title?: string;
  version?: string;
  /** A whole URL. Absent when the description names none and came from a file. */
  baseUrl?: string;
  /**
   * Alternatives, each of schemes that are all needed. They serve a request that names none, and say what a user is
   * told to set, so they should cover the operations' own. Absent: a bearer token or basic authentication, if one is set.
   */
  security?: Scheme[][];
}

/** Where a credential goes. With an `id`, the variable `<NAME>_<ID>` fills this scheme and no other. */
export type Scheme = { id?: string } & (
  | { kind: "key"; in: "header" | "query" | "cookie"; name: string }
  | { kind: "bearer" }
  | { kind: "basic" }
  /** `tokenUrl` is that of the client-credentials flow, and may be relative to the service. */
  | { kind: "oauth2"; tokenUrl?: string; scopes?: string[] }
);
