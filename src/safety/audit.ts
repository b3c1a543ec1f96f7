import { appendFileSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import type { Effect } from "../catalog/operation.js";
import { messageOf } from "../values/shapes.js";

/** One call. Its arguments and message are already redacted; its result is never recorded. */
export interface AuditRecord {
  time: string;
  operation: string;
  effect?: Effect;
  /** `ok`, `dry_run`, or the error's code. */
  outcome: string;
  message?: string;
  status?: number;
  arguments: unknown;
  durationMs: number;
}

/** Opened for each line, so that a rotated file is followed and several servers can share one. */
export class AuditLog {
  /** Throws if the file cannot be written: a server that was told to keep a trail must not run without one. */
  constructor(private readonly file: string) {
    this.check();
  }

  check(): void {
    this.append("");
  }

  record(record: AuditRecord): void {
    this.append(`${JSON.stringify(record)}\n`);
  }

  private append(text: string): void {
    try {
      if (text === "") mkdirSync(dirname(this.file), { recursive: true });
      appendFileSync(this.file, text, { mode: 0o600 });
    } catch (error) {
      throw new Error(`audit_log: cannot write ${this.file}: ${messageOf(error)}`, { cause: error });
    }
  }
}
