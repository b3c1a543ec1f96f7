import { createInterface } from "node:readline/promises";
import type { Result } from "../contract/result.js";
import { reserveStdout } from "../server/stdout.js";
import { isRecord } from "../values/shapes.js";

// Reserved before any SDK loads, so that a command's answer is all that stdout carries.
const { output } = reserveStdout();
output.on("error", () => undefined);

/** Resolves once the text has left the process. A reader that has stopped, as `head` does, is no error. */
export function print(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    output.write(text && `${text}\n`, (error) => {
      if (error && !(isRecord(error) && error.code === "EPIPE")) reject(error);
      else resolve();
    });
  });
}

/** For the person, and not for the next program in a pipe. */
export function remark(text: string): void {
  process.stderr.write(`${text}\n`);
}

const STYLES = { bold: [1, 22], red: [31, 39], green: [32, 39], yellow: [33, 39] };

/** Coloured on a terminal, unless NO_COLOR is set. */
export function paint(style: keyof typeof STYLES, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  const [on, off] = STYLES[style];
  return stream.isTTY && !process.env.NO_COLOR && stream.hasColors() ? `\u001B[${on}m${text}\u001B[${off}m` : text;
}

export function plainOrJson(data: unknown): string {
  return typeof data === "string" ? data : json(data);
}

export function json(value: unknown): string {
  return JSON.stringify(value ?? null, null, 2);
}

/** Aligns columns. On a terminal, the last one is cut to fit unless `whole` is set. */
export function table(rows: string[][], { whole = false } = {}): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  const screen = (!whole && process.stdout.isTTY && process.stdout.columns) || Infinity;
  return rows
    .map((row) => {
      const start = row.slice(0, -1).map((cell, column) => cell.padEnd((widths[column] ?? 0) + 2));
      const room = Math.max(20, screen - start.join("").length);
      const last = (row.at(-1) ?? "").replace(/\s+/g, " ");
      return [...start, last.length > room ? `${last.slice(0, room - 1)}…` : last].join("").trimEnd();
    })
    .join("\n");
}

/** Prints a result as JSON, or its data through `render` with the rest as remarks. An error sets exit code 1. */
export async function report(
  result: Result,
  asJson: boolean | undefined,
  render: (data: unknown) => string,
): Promise<void> {
  const { data, error, notice, truncated, page, rest, dryRun } = result;
  if (error) process.exitCode = 1;
  if (asJson) return print(json(result));

  for (const line of result.logs ?? []) remark(line);
  if (dryRun && result.operation)
    await print(`Dry run of ${result.operation} (${result.effect}); nothing was sent.\n${json(result.arguments)}`);
  else if (!error || data !== undefined) await print(render(data));
  for (const { operation, outcome, arguments: given } of result.writes ?? [])
    remark(`${outcome}: ${operation}${given ? ` ${JSON.stringify(given)}` : ""}`);
  if (result.images) remark("The images are in the result object: add --json.");
  if (rest) remark(`Also in the response: ${JSON.stringify(rest)}`);
  if (page?.nextCursor) remark(`${page.count} shown. For more, add: --cursor ${page.nextCursor}`);
  if (truncated) remark(`Truncated. ${truncated.hint}`);
  if (notice) remark(notice);
  if (error)
    remark(
      `${paint("red", "error", process.stderr)} (${[error.code, error.status].filter(Boolean).join(", ")}): ${error.message}`,
    );
  if (error?.hint) remark(`hint: ${error.hint}`);
}

/** A field of a result's data as text. Empty when it is absent. */
export function field(data: unknown, key: string): string {
  const value = isRecord(data) ? data[key] : undefined;
  return value === undefined ? "" : typeof value === "string" ? value : JSON.stringify(value);
}

export async function askAtTerminal({ message }: { message: string }): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(`${message}\n[y/N] `).catch(() => "");
  terminal.close();
  return /^y(?:es)?$/i.test(answer.trim());
}
