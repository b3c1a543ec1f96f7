// FNV-1a, because loading node:crypto costs more than the rest of a warm open. It guards against accidents only.

/** Differs whenever one byte does. */
export function checksum(bytes: Uint8Array, seed = 0x811c9dc5, multiplier = 0x01000193): number {
  let sum = seed | 0;
  for (let index = 0; index < bytes.length; index++) sum = Math.imul(sum ^ (bytes[index] ?? 0), multiplier);
  return sum >>> 0;
}

/** Sixteen hex digits that stand for a text in a file name. */
export function fingerprint(text: string): string {
  const bytes = Buffer.from(text);
  return [checksum(bytes), checksum(bytes, bytes.length, 0x9e3779b1)]
    .map((sum) => sum.toString(16).padStart(8, "0"))
    .join("");
}
