export const REDACTED = "***REDACTED***";

const ENCODED = [encodeURIComponent(REDACTED).replaceAll("*", "%2A"), ...base64Cores(REDACTED)];

/**
 * What a text always looks like inside a longer base64 string. There are three forms, one for each position that it can
 * have in a group of three bytes; the characters at either end, which depend on its neighbours, are left off.
 */
export function base64Cores(text: string): string[] {
  const bytes = Buffer.from(text);
  return [0, 1, 2].map((shift) => {
    const encoded = Buffer.concat([Buffer.alloc(shift), bytes]).toString("base64");
    return encoded.slice(Math.ceil((shift * 4) / 3), Math.floor(((shift + bytes.length) * 4) / 3));
  });
}

/** The path of the first place where the marker stands in a value, as it would after a read was copied into a write. */
export function findMarker(value: unknown): string[] | undefined {
  if (typeof value === "string") return [REDACTED, ...ENCODED].some((form) => value.includes(form)) ? [] : undefined;
  if (value instanceof Uint8Array) return Buffer.from(value).includes(REDACTED) ? [] : undefined;
  if (typeof value !== "object" || value === null) return undefined;
  for (const [key, inner] of Object.entries(value)) {
    const path = findMarker(key) ?? findMarker(inner);
    if (path) return [key, ...path];
  }
  return undefined;
}
