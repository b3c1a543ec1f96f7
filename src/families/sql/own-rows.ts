// A driver's own methods hold a whole result in memory, however large. These keep its start, and say so.
import type { MethodCall } from "../../auth/plugin.js";
import { ALL_THAT_FITS, Rows } from "./rows.js";

export interface OwnRows {
  most: number;
  /** Whether to keep a row. */
  keeps(row: unknown): boolean;
}

export function ownRows({ limit, cut }: MethodCall): OwnRows {
  const most = Math.min(limit ?? Infinity, ALL_THAT_FITS.rows);
  const rows = new Rows<unknown[]>({ ...ALL_THAT_FITS, rows: most });
  return {
    most,
    keeps(row) {
      if (rows.more) return false;
      const values: unknown[] = typeof row === "object" && row !== null ? Object.values(row) : [];
      if (rows.add(values, () => values.map((value) => (typeof value === "bigint" ? 0 : value)))) return true;
      cut(
        `Only the first ${rows.kept.length} rows are given. To page through a query, use sql.read. Do not repeat a write.`,
      );
      return false;
    },
  };
}
