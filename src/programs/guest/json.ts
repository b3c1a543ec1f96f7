const { stringify } = JSON;

/** As `JSON.stringify`, for the values that it would turn into `{}` or drop without a word. */
export function toJson(root: unknown): string {
  const replace = (_: string, value: unknown): unknown => {
    if (typeof value === "bigint") return String(value);
    if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof Promise) throw new TypeError("a promise is among the values. Is an await missing?");
    if (value instanceof Set) return [...value];
    if (value instanceof Map) return Object.fromEntries(value);
    if (value instanceof Error) return { ...value, message: value.message };
    if (value instanceof Uint8Array)
      return { base64: btoa(Array.from(value, (byte) => String.fromCharCode(byte)).join("")) };
    return value;
  };
  return stringify(root, replace) ?? "null";
}
