/** Any object but an array. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The message of anything thrown, including an error from another realm. */
export function messageOf(error: unknown): string {
  if (isRecord(error) && typeof error.message === "string" && error.message) return error.message;
  try {
    return String(error);
  } catch {
    return "an error with no message";
  }
}

export function isHttpResponse(value: unknown): boolean {
  return isRecord(value) && typeof (value.status ?? value.statusCode) === "number" && isRecord(value.headers);
}

/** An object that JSON could have spelled, as opposed to an array, a Date or another class's instance. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
