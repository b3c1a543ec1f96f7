export type NodeCallback = (error: unknown, ...results: unknown[]) => void;

/** The answer that comes through a Node-style callback. */
export function viaCallback(start: (callback: NodeCallback) => unknown): Promise<unknown> {
  return new Promise((resolve, reject) => {
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- an SDK's error is passed on as it is
    const returned = start((error, ...results) => (error ? reject(error) : resolve(answerOf(results))));
    // Some methods also return a promise, and report an early failure only there.
    if (returned instanceof Promise) returned.catch(reject);
  });
}

/** Several plain values, such as an address and its family, are all the answer. An extra object is the raw response. */
function answerOf(results: unknown[]): unknown {
  const arePlain = results.every((one) => ["string", "number", "boolean"].includes(typeof one));
  return results.length > 1 && arePlain ? results : results[0];
}
