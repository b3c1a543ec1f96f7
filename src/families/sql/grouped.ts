import type { Row } from "./dialect.js";

/** A key or an index comes as one row for each of its columns. Gives one row for each `name`, with `lists` gathered. */
export function grouped(rows: Row[], ...lists: string[]): Row[] {
  return [...new Set(rows.map(({ name }) => name))].map((name) => {
    const own = rows.filter((row) => row.name === name);
    return { ...own[0], ...Object.fromEntries(lists.map((list) => [list, own.map((row) => row[list] ?? null)])) };
  });
}
