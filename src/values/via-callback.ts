import { isHttpResponse, isRecord } from "./shapes.js";
import { isPlainObject } from "./shapes.js";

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

/**
 * Several plain values, such as an address and its family, are all the answer. Otherwise it is the first value, unless
 * that is a statement's handle before its rows, or a response before its body.
 */
function answerOf(results: unknown[]): unknown {
  const [first, second] = results;
  if (second === undefined) return first;
  if (results.every((one) => ["string", "number", "boolean"].includes(typeof one))) return results;
  return isHttpResponse(first) || (Array.isArray(second) && isHandle(first)) ? second : first;
}

function isHandle(value: unknown): boolean {
  return isRecord(value) && (!isPlainObject(value) || Object.values(value).some((one) => typeof one === "function"));
}
