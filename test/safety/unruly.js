import { fileURLToPath } from "node:url";

export const KEY = "unruly-planted-key";

/** An SDK that prints, throws outside its calls, and has a read, a write and a delete. */
export const UNRULY = {
  name: "unruly",
  module: fileURLToPath(new URL("../fixtures/safety/unruly/index.ts", import.meta.url)),
  options: { apiKey: KEY },
  allowMutating: true,
};
