import type { Family } from "../family.js";

export const redis: Family = {
  name: "redis",
  matches: (name) => ["redis", "@redis/client", "ioredis", "iovalkey"].includes(name),
  load: async () => (await import("./plugin.js")).plugin,
};
