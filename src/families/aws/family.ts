import type { Family } from "../family.js";

export const aws: Family = {
  name: "aws",
  matches: (name) => name.startsWith("@aws-sdk/client-"),
  cloudPrefix: "AWS",
  reads: /^AWS_/,
  load: async () => (await import("./plugin.js")).aws,
};
