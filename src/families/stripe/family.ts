import type { Family } from "../family.js";

export const stripe: Family = {
  name: "stripe",
  matches: (name) => name === "stripe",
  takesToken: true,
  load: async () => ({ ...(await import("../../auth/generic.js")).generic, name: "stripe" }),
};
