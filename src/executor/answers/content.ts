import { isUtf8 } from "node:buffer";

/** The image types that MCP clients show, by how their files begin. */
const SIGNATURES: [RegExp, string][] = [
  [/^89504e470d0a1a0a/, "image/png"],
  [/^ffd8ff/, "image/jpeg"],
  [/^474946383[79]61/, "image/gif"],
  [/^52494646.{8}57454250/, "image/webp"],
];

// eslint-disable-next-line no-control-regex -- tabs, line ends, backspaces and colour codes are found in text
const NOT_IN_TEXT = /[\x00-\x06\x0e-\x1a\x1c-\x1f]/;
const LONGEST_SECRET = 4096;

/** The bytes of a Buffer, a Uint8Array or an ArrayBuffer, uncopied. */
export function bytesOf(value: unknown): Buffer | undefined {
  if (value instanceof Uint8Array || value instanceof DataView) {
    return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  }
  return value instanceof ArrayBuffer ? Buffer.from(value) : undefined;
}

export function imageType(bytes: Buffer): string | undefined {
  const start = bytes.toString("hex", 0, 12);
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1];
}

/** Text as text, and anything else as base64. Bytes that are not `whole` may end within a character. */
export function contentOf(bytes: Buffer, whole: boolean): string | { base64: string } {
  for (let spare = 0; spare <= (whole ? 0 : Math.min(3, bytes.length - 1)); spare++) {
    const start = bytes.subarray(0, bytes.length - spare);
    if (!isUtf8(start)) continue;
    const text = start.toString();
    if (!NOT_IN_TEXT.test(text)) return text;
  }
  return bytes.length === 0 ? "" : { base64: bytes.toString("base64") };
}

/** Cuts between words where it can, because half of a secret would no longer be recognised as one. */
export function cutText(text: string, length: number): string {
  if (text.length <= length) return text;
  const earliest = Math.max(length - LONGEST_SECRET, 0);
  let end = length;
  while (end > earliest && !/[\s"',<>]/.test(text.charAt(end))) end--;
  return `${text.slice(0, end > earliest ? end : length)}…`;
}
