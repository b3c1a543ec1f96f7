/** Computes once for each first argument. The others must be the same whenever the first is, as a type's checker is. */
export function remembered<Key, Rest extends unknown[], Value>(
  compute: (key: Key, ...rest: Rest) => Value,
): (key: Key, ...rest: Rest) => Value {
  const known = new Map<Key, { value: Value }>();
  return (key, ...rest) => {
    let held = known.get(key);
    if (!held) known.set(key, (held = { value: compute(key, ...rest) }));
    return held.value;
  };
}
