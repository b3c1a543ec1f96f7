export interface Column {
  name: string;
  type: number;
}

/** What a driver gives. Values are text both ways. */
export interface Connection {
  /** Runs our own statements in one round trip. Gives the first value of any row. */
  script(sql: string): Promise<string | undefined>;
  /** By the extended protocol, in which the server takes only one statement. */
  query(
    sql: string,
    params: (string | null)[],
    onRow: (row: (string | null)[], columns: Column[]) => void,
  ): Promise<{ count: number; columns: Column[] }>;
  close(): Promise<void>;
}
