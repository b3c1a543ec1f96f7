import { createHash } from "node:crypto";
import type { Effect } from "../../catalog/operation.js";
import type { Settings } from "../../config/settings.js";
import { CallError } from "../../contract/call-error.js";
import type { CallOptions } from "../../contract/call-options.js";
import type { Intent } from "../engine-call.js";

/** What the user is shown of the arguments. Each value is shortened apart, so that a long one cannot hide the others. */
const LONGEST_VALUE = 500;

export function needsConfirmation(setting: Settings["confirm"], effect: Effect): boolean {
  return setting === "writes" ? effect !== "read" : setting === "destructive" && effect === "destructive";
}

/** `sent` are the arguments as they will be sent, and `shown` as they may be shown. */
export function intentOf(
  about: Pick<Intent, "id" | "effect" | "needsConfirmation">,
  sent: unknown,
  shown: Record<string, unknown> = {},
): Intent {
  const lines = Object.entries(shown).map(([name, value]) => {
    const text = JSON.stringify(value) ?? "null";
    return `${name}: ${text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}… (${text.length} characters)` : text}`;
  });
  const hash = createHash("sha256").update(JSON.stringify([about.id, sent]));
  return { ...about, key: hash.digest("hex").slice(0, 32), shown: lines };
}

/** Resolves only if the user agrees to this very call. */
export async function confirm({ id, effect, key, shown }: Intent, ask: CallOptions["confirm"]): Promise<void> {
  const refuse = (message: string, hint: string): CallError =>
    new CallError({ code: "denied", origin: "policy", message, hint });
  if (!ask) {
    const hint = "Nothing was sent. Use a client that supports MCP elicitation, or remove confirm from the config.";
    throw refuse(`${id} needs the user's confirmation, and this client cannot ask for it.`, hint);
  }
  const message = [`Allow ${id}? It is ${effect === "destructive" ? "destructive" : "a write"}.`, ...shown].join("\n");
  const answer: unknown = await ask({ message, key });
  if (answer !== true)
    throw refuse(`The user has not confirmed ${id}.`, "Nothing was sent. Do not try again unless the user asks.");
}
