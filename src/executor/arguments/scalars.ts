const DECIMAL = /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i;

/** What a string spells, where a number, boolean, array or object is expected. `undefined` if it spells none. */
export function parsedAs(type: string, text: string): unknown {
  const trimmed = text.trim();
  if (type === "number") return DECIMAL.test(trimmed) ? Number(trimmed) : undefined;
  if (type === "boolean") return /^(true|false)$/i.test(trimmed) ? trimmed.toLowerCase() === "true" : undefined;
  if (!(type === "array" && trimmed.startsWith("[")) && !(type === "object" && trimmed.startsWith("{")))
    return undefined;
  try {
    return JSON.parse(trimmed);
  } catch {
    return undefined;
  }
}

/** Past this size neighbouring integers share a number, so the one that was meant may already be lost. */
export function isExact(number: number): boolean {
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER;
}

export function isLargeInteger(value: unknown): value is string {
  return typeof value === "string" && /^-?[1-9]\d{15,}$/.test(value) && !isExact(Number(value));
}
