import type { Json } from "../../catalog/schema.js";
import { exactInteger, exactJson, exactTimestamp, exactValue } from "../sql/values.js";

/** A column, as the protocol describes it. */
export interface Field {
  name: string;
  columnType?: number;
  /** MariaDB's JSON is text with this mark. */
  extendedFormat?: string;
}

const [FLOAT, TIMESTAMP, BIGINT, DATETIME, JSON_TYPE] = [4, 7, 8, 12, 245];

/** For a driver that has left dates, JSON and large numbers as text. */
export function exactField(value: unknown, { columnType, extendedFormat }: Partial<Field> = {}): Json {
  if (typeof value === "number" && columnType === FLOAT) return shortestFloat(value);
  if (typeof value !== "string") return exactValue(value);
  if (columnType === BIGINT) return exactInteger(value);
  if (columnType === TIMESTAMP || columnType === DATETIME) return exactTimestamp(value);
  if (columnType !== JSON_TYPE && extendedFormat !== "json") return value;
  try {
    return exactJson(value);
  } catch {
    // MariaDB can be told not to check what such a column holds.
    return value;
  }
}

/** A FLOAT of 0.1 arrives as 0.10000000149011612. */
function shortestFloat(value: number): number {
  const spellings = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return spellings.find((one) => Math.fround(one) === value) ?? value;
}
