import type { Family } from "../family.js";

export const google: Family = {
  name: "google",
  matches: (name) => /^(@google-cloud\/|@googleapis\/|googleapis$)/.test(name),
  cloudPrefix: "GOOGLE",
  reads: /^(GOOGLE|GCLOUD|GCE|CLOUDSDK)_|_EMULATOR_HOST$/,
  load: async () => (await import("./plugin.js")).google,
};
