const last = new WeakMap<object, Promise<void>>();

/** Waits until no other session is using a client that they share. Gives the function that ends this turn. */
export async function takeTurn(client: object): Promise<() => void> {
  const before = last.get(client);
  let end = (): void => undefined;
  last.set(client, new Promise((resolve) => (end = resolve)));
  await before;
  return end;
}
