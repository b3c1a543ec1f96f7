// An SDK that logs its failed requests would log a rehearsal's, as if something were wrong.
import { isCallable } from "../../values/members.js";
import { currentScope } from "../scope.js";
import { wrap } from "./intercept.js";

let users = 0;
let restore: (() => void) | undefined;

/** Drops what rehearsals write to stderr while `work` lasts. All other code is heard as usual. */
export async function quietly<T>(work: () => Promise<T>): Promise<T> {
  if (users++ === 0) {
    restore = wrap(process.stderr, "write", (parameters, write) => {
      if (!currentScope()?.guard.rehearsal) return write(...parameters);
      const written = parameters.find(isCallable);
      if (written) process.nextTick(written);
      return true;
    });
  }
  try {
    return await work();
  } finally {
    if (--users === 0) restore?.();
  }
}
