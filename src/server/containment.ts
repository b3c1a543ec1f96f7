import type { Log } from "../log/log.js";
import { messageOf } from "../values/shapes.js";
import { withArguments } from "./stdout.js";

/**
 * For a process that sdk2mcp owns. An SDK's stray rejection or unheard `error` event is logged instead of ending it, and
 * what the SDK prints is redacted. Returns what undoes this.
 */
export function contain(log: Log, redact: (text: string) => string): () => void {
  const survive = (error: unknown): void => {
    log.warn(`An SDK failed outside any call: ${messageOf(error)}`);
    if (error instanceof Error && error.stack) log.debug(error.stack);
  };
  process.on("unhandledRejection", survive).on("uncaughtException", survive);
  // With nobody reading the log, reporting that would fail again, for ever.
  const ignore = (): void => undefined;
  process.stderr.on("error", ignore);
  const restore = withArguments(process.stderr, "write", ([chunk, ...rest]) => [
    typeof chunk === "string"
      ? redact(chunk)
      : chunk instanceof Uint8Array
        ? redact(Buffer.from(chunk).toString())
        : chunk,
    ...rest,
  ]);
  return () => {
    restore();
    process.stderr.off("error", ignore);
    process.off("unhandledRejection", survive).off("uncaughtException", survive);
  };
}
