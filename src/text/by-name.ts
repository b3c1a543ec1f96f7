const LONGEST_NAME = 200;
const MOST_NAMES = 20_000;

/** Remembers what `judge` says of each name, since the same few field names come in every answer. */
export function byName<T>(judge: (name: string) => T): (name: string) => T {
  const known = new Map<string, T>();
  return (name) => {
    let verdict = known.get(name);
    if (verdict !== undefined) return verdict;
    verdict = judge(name);
    if (known.size >= MOST_NAMES) known.clear();
    if (name.length <= LONGEST_NAME) known.set(name, verdict);
    return verdict;
  };
}
