export type NodeCallback = (error: unknown, ...results: unknown[]) => void;

/** The answer that comes through a Node-style callback. */
export function viaCallback(start: (callback: NodeCallback) => unknown): Promise<unknown> {
  return new Promise((resolve, reject) => {
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- an SDK's error is passed on as it is
    const returned = start((error, result) => (error ? reject(error) : resolve(result)));
    // Some methods also return a promise, and report an early failure only there.
    if (returned instanceof Promise) returned.catch(reject);
  });
}
