/** The ids of items that were asked for without them. Paging tells such items apart by these, though they look alike. */
export const identities = new WeakMap<object, unknown>();

/** The item itself, if it has no id on record. */
export function identityOf(item: unknown): unknown {
  return (typeof item === "object" && item !== null ? identities.get(item) : undefined) ?? item;
}
