/** What the wire saw of the request that an answer came from. */
export interface Seen {
  /** A digest of its verb, origin and path. Few answers need it. */
  route: () => string;
  query: string;
  /** The parameters that paging put on it. */
  carried?: string;
  /** The reply's, by lower-case name. */
  headers: Map<string, string>;
}
