import { isUtf8 } from "node:buffer";
import { CallError } from "../../contract/call-error.js";
import { type HttpReply, bytesOf } from "./http.js";

const JSON_TYPE = /[/+]json\s*(?:;|$)/i;
/** Read whole, because it may be JSON under another name, or in another charset. */
const TEXT_TYPE = /^(?:$|text\/(?!event-stream)|[^;]*[/+](?:xml|javascript)\b)/i;
/** A string, or a number that stands alone. */
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** A reply's body: JSON parsed, text decoded, and anything else as a stream. Throws for a status of 300 or more. */
export async function dataOf(
  reply: HttpReply,
  method: string,
  mostMb: number,
  notify: (notice: string) => void,
): Promise<unknown> {
  const { status, headers } = reply;
  const type = headers["content-type"] ?? "";
  const hasFailed = status >= 300 && status !== 304;
  if (/^head$/i.test(method) && !hasFailed) return (reply.body.resume(), null);
  if (!hasFailed && !JSON_TYPE.test(type) && !TEXT_TYPE.test(type)) return reply.body;
  const bytes = await bytesOf(reply, mostMb * 1024 * 1024).catch((error: unknown) => {
    if (!(error instanceof RangeError)) throw error;
    const message = `The answer is larger than ${mostMb} MB (max_body_mb).`;
    throw new CallError({ code: "sdk_error", origin: "server", message, hint: "Ask for less." });
  });
  if (!type && !hasFailed && !isUtf8(bytes)) return bytes;
  const text = decoded(bytes, type);
  if (hasFailed) throw Object.assign(new Error(), { status, headers, body: text });
  if (!text) return null;
  if (!JSON_TYPE.test(type) && !/^\s*[[{]/.test(text)) return text;
  try {
    return exactJson(text);
  } catch {
    if (JSON_TYPE.test(type) && /^\s*[[{]/.test(text))
      notify("The answer is not valid JSON, and may be cut short. This is its text.");
    return text;
  }
}

function decoded(bytes: Buffer, type: string): string {
  try {
    return new TextDecoder(/charset="?([\w-]+)/i.exec(type)?.[1]).decode(bytes);
  } catch {
    return bytes.toString();
  }
}

/** An integer beyond 2⁵³ becomes a string, since a rounded id is another record's. */
function exactJson(text: string): unknown {
  if (!/[:,[]\s*-?\d{16}|^\s*-?\d{16}/.test(text)) return JSON.parse(text);
  const isUnsafe = (token: string): boolean => /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token));
  return JSON.parse(text.replace(JSON_TOKEN, (token) => (isUnsafe(token) ? `"${token}"` : token)));
}
