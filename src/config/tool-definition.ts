import type * as z from "zod";

/** A tool written by hand. It goes through the same policy, dry-run and redaction as a reflected operation. */
export interface ToolDefinition<Input extends z.ZodType = z.ZodType, Output extends z.ZodType = z.ZodType> {
  /** Letters, digits and `_`, at most 48. Its operation's id is `tools.NAME`. */
  name: string;
  description: string;
  /** A zod object. Without it the tool takes no arguments. */
  input?: Input;
  /** Checks what `run` returns, and tells agents its shape. */
  output?: Output;
  /** Anything but `read` is denied until `toolPolicy.allowMutating` permits it. */
  effect: "read" | "write" | "destructive";
  /** `signal` aborts when the call times out or is cancelled. */
  run(input: z.output<Input>, context: { signal: AbortSignal }): z.input<Output> | Promise<z.input<Output>>;
}

/** The name under which hand-written tools are served, as if they were an SDK. */
export const TOOLS = "tools";
