import pRetry from "p-retry";
import { ConfigError } from "../../config/config-error.js";
import type { Enhancement } from "../../config/enhancements.js";
import type { Gap } from "../../engine/missing-descriptions.js";
import { isRecord, messageOf } from "../../values/shapes.js";

const INSTRUCTIONS = `You document SDK operations for an AI agent that will call them. The user gives a JSON list of operations.
Answer with one JSON object: {"<id>": {"description": "...", "parameters": {"<name>": {"description": "...", "values": [...], "default": ...}}}}.
Give "description" only where the operation's own is empty, and describe only the parameters listed. One or two plain sentences each.
Give "values" and "default" only where you are confident of them and the type does not already list them.`;

const TIMEOUT_MS = 120_000;
const LONGEST_TEXT = 500;

/** The endpoint refused in a way that every later request would meet too. */
export class ModelUnusable extends Error {}

export interface Model {
  name: string;
  /** Text for those of the gaps that the answer covers, by id. */
  describe(gaps: Gap[]): Promise<Map<string, Enhancement>>;
}

export function modelFrom(env: NodeJS.ProcessEnv): Model {
  const key = env.OPENAI_API_KEY?.trim();
  const base = env.OPENAI_BASE_URL?.trim();
  // A model on this machine needs no key.
  if (!key && !base)
    throw new ConfigError(
      "enhance needs OPENAI_API_KEY. OPENAI_MODEL and OPENAI_BASE_URL choose the model and the endpoint.",
    );
  const url = `${(base || "https://api.openai.com/v1").replace(/\/+$/, "")}/chat/completions`;
  const name = env.OPENAI_MODEL?.trim() || "gpt-4o-mini";
  const headers = { "content-type": "application/json", ...(key && { authorization: `Bearer ${key}` }) };

  async function ask(gaps: Gap[]): Promise<Map<string, Enhancement>> {
    const messages = [
      { role: "system", content: INSTRUCTIONS },
      { role: "user", content: JSON.stringify(gaps) },
    ];
    const response = await fetch(url, {
      method: "POST",
      headers,
      body: JSON.stringify({ model: name, messages }),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }).catch((error: unknown) => {
      throw new Error(
        `Could not reach ${new URL(url).host}: ${messageOf(error instanceof Error ? (error.cause ?? error) : error)}`,
      );
    });
    const body = await response.text();
    const said = `${new URL(url).host} answered ${response.status}: ${body.slice(0, 2000)}`;
    if ([401, 403, 404].includes(response.status))
      throw new ModelUnusable(`${said}\nCheck OPENAI_API_KEY, OPENAI_MODEL and OPENAI_BASE_URL.`);
    if (!response.ok) throw new Error(said);
    const found = enhancementsIn(objectIn(contentOf(objectIn(body))), gaps);
    if (found.size === 0) throw new Error("The model's answer was not the JSON that was asked for.");
    return found;
  }
  return {
    name,
    describe: (gaps) =>
      pRetry(() => ask(gaps), {
        retries: 2,
        minTimeout: 500,
        randomize: true,
        shouldRetry: ({ error }) => !(error instanceof ModelUnusable),
      }),
  };
}

/** Models wrap JSON in a code fence or a sentence. */
function objectIn(text: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(text.slice(text.indexOf("{"), text.lastIndexOf("}") + 1));
    return isRecord(value) ? value : {};
  } catch {
    return {};
  }
}

function contentOf({ choices }: Record<string, unknown>): string {
  const first: unknown = Array.isArray(choices) ? choices[0] : undefined;
  return isRecord(first) && isRecord(first.message) && typeof first.message.content === "string"
    ? first.message.content
    : "";
}

/** Only what was asked for is kept, and only as text. */
function enhancementsIn(answer: Record<string, unknown>, gaps: Gap[]): Map<string, Enhancement> {
  const found = new Map<string, Enhancement>();
  for (const gap of gaps) {
    const entry = answer[gap.id];
    if (!isRecord(entry)) continue;
    const given = isRecord(entry.parameters) ? entry.parameters : {};
    const texts = Object.keys(gap.parameters)
      .map((name): [string, string] => [name, parameterText(given[name])])
      .filter(([, text]) => text);
    const description = (!gap.description && clean(entry.description)) || undefined;
    if (description !== undefined || texts.length > 0)
      found.set(gap.id, { description, parameters: Object.fromEntries(texts) });
  }
  return found;
}

function parameterText(answer: unknown): string {
  if (!isRecord(answer)) return clean(answer);
  const shown = (value: unknown): string[] =>
    ["string", "number", "boolean"].includes(typeof value) ? [JSON.stringify(value)] : [];
  const values = Array.isArray(answer.values) ? answer.values.slice(0, 20).flatMap(shown) : [];
  const suggestions = [
    values.length > 0 && `Likely values: ${values.join(", ")}.`,
    ...shown(answer.default).map((value) => `Likely default: ${value}.`),
  ];
  return clean([clean(answer.description), ...suggestions].filter(Boolean).join(" "));
}

function clean(text: unknown): string {
  return typeof text === "string"
    ? text
        .replace(/[\p{C}\s]+/gu, " ")
        .trim()
        .slice(0, LONGEST_TEXT)
    : "";
}
