import type { AuthPlugin } from "./plugin.js";

/** Builds the client from its options alone. */
export const none: AuthPlugin = {
  name: "none",
  createClient: (context) => context.construct(context.options),
};
