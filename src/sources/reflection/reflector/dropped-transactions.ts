// Each call runs its chain from the start. So in `transaction().execute(…)` nothing would ever commit.
import type { Operation } from "../../../catalog/operation.js";

export const DROPPED = "opens a transaction that nothing would commit";

const OPENS = /transaction$|^(?:begin|tx|txn)$/i;

/** The methods that open a new transaction, and the writes on what they return. `known` matches others. */
export function droppedTransactions(operations: Operation[], known: RegExp | undefined): Operation[] {
  const openers = operations.flatMap(({ path, steps }) => {
    const [opening, opens, ending] = steps.slice(-4);
    if (!opening || !("get" in opening) || !OPENS.test(opening.get)) return [];
    // One that takes an id names a transaction that the service keeps.
    const isNew = opens && "call" in opens && opens.call.some(({ input }) => !input.required?.length);
    return isNew && ending && "get" in ending && ending.get === "commit" ? [path.slice(0, -".commit".length)] : [];
  });
  return operations.filter(
    ({ path, effect }) =>
      known?.test(path) || (effect !== "read" && openers.some((opener) => `${path}.`.startsWith(`${opener}.`))),
  );
}
