// Runs inside QuickJS, before the program. Nothing here is trusted: the worker and the executor check all that comes out.
import type { GuestControls, GuestFailure, Outlet } from "../messages.js";
import { addGlobals } from "./globals.js";
import { toJson } from "./json.js";

const { parse, stringify } = JSON;

export function setUp(outlet: Outlet, sdks: string): GuestControls {
  const waiting = new Map<string, (ok: boolean, json: string) => void>();
  const callOf = new WeakMap<object, number>();

  function call(id: unknown, args?: unknown, options?: unknown): Promise<unknown> {
    // Made now, while the stack still has the program's line.
    const error = new Error();
    if (typeof id !== "string")
      throw new TypeError('call takes an id, and then the arguments: call("sdk.operation", { … })');
    const answer = new Promise((resolve, reject) => {
      const number = outlet("call", toJson([id, args, options]));
      waiting.set(number, (ok, json) => {
        if (ok) return resolve(parse(json));
        callOf.set(error, Number(number));
        reject(Object.assign(error, parse(json) as object));
      });
    });
    // As with many an SDK's own lists, `for await` can be given the call itself.
    return Object.assign(answer, {
      async *[Symbol.asyncIterator]() {
        yield* (await answer) as unknown[];
      },
    });
  }

  const operation = (id: string): unknown =>
    new Proxy(() => undefined, {
      get: (_, key) =>
        typeof key === "symbol" || key === "then" || key === "toJSON" ? undefined : operation(`${id}.${key}`),
      apply: (_, __, [args, options]: unknown[]) => call(id, args, options),
    });

  addGlobals(outlet, (ms, fire) => void waiting.set(outlet("timer", String(ms)), fire));
  Reflect.set(globalThis, "call", call);
  for (const sdk of parse(sdks) as string[]) {
    for (const name of [sdk, sdk.replaceAll("-", "_")])
      if (!(name in globalThis)) Reflect.set(globalThis, name, operation(sdk));
  }

  const fail = (thrown: unknown): void => {
    const isError = thrown instanceof Error;
    const line = isError ? /\bprogram:(\d+)/.exec(thrown.stack ?? "")?.[1] : undefined;
    const failure: GuestFailure = {
      message: isError ? `${thrown.name}: ${thrown.message}` : `The program threw ${toJson(thrown)}`,
      line: line === undefined ? undefined : Number(line),
      call: isError ? callOf.get(thrown) : undefined,
    };
    outlet("fail", stringify(failure));
  };

  return {
    start: (program) =>
      void program()
        .then((value) => outlet("return", toJson(value)))
        .catch(fail),
    fail,
    settle(number, ok, json) {
      const waiter = waiting.get(number);
      waiting.delete(number);
      try {
        waiter?.(ok === "true", json);
      } catch (error) {
        fail(error);
      }
    },
  };
}
