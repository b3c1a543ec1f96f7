// A file's content often comes in base64, with a label that says so.
import { isUtf8 } from "node:buffer";

const SHORTEST = 12;
const NAMED = /b(?:ase)?_?64/i;
const NOT_BASE64 = /[^\w+/=\r\n-]/;
/** Enough to tell an image or an archive from text, without decoding all of it. */
const HEAD = 1024;

/** `{encoding: "base64"}` or `{isBase64Encoded: true}`: the label of the fields beside it. */
export function declaresBase64(key: string, value: unknown): boolean {
  return value === "base64" || value === "BASE64" || (value === true && NAMED.test(key));
}

export function isNamedBase64(key: string): boolean {
  return key.includes("64") && NAMED.test(key);
}

/** Redacts the text inside, and encodes it again only if that changed it. */
export function redactInside(encoded: string, redact: (text: string) => string): string {
  if (encoded.length < SHORTEST || Buffer.from(encoded.slice(0, HEAD), "base64").includes(0)) return encoded;
  if (NOT_BASE64.test(encoded)) return encoded;
  const bytes = Buffer.from(encoded, "base64");
  const charset = isUtf8(bytes) ? "utf8" : "latin1";
  const text = bytes.toString(charset);
  const clean = redact(text);
  return clean === text ? encoded : Buffer.from(clean, charset).toString("base64");
}
