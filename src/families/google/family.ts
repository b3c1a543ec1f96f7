import type { Family } from "../family.js";

export const google: Family = {
  name: "google",
  matches: (name) => /^(@google-cloud\/|@googleapis\/|googleapis$)/.test(name),
  cloudPrefix: "GOOGLE",
  reads: (module, variable) => /^@google|^googleapis/.test(module) && variable.startsWith("GOOGLE_"),
  load: async () => (await import("./plugin.js")).google,
};
