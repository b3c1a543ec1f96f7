// ioredis makes a method of each command in Redis's table, and its types lag behind that table.
import { list } from "@ioredis/commands";
import type { Form, Operation } from "../../catalog/operation.js";
import { write } from "../../safety/effect-rules/evidence.js";
import { byRedisFlags } from "../../safety/effect-rules/redis-flags.js";
import type { Amendment } from "../amendment.js";

const ANY_ARGUMENTS: Form = {
  input: {
    type: "object",
    properties: {
      args: {
        type: "array",
        items: { anyOf: [{ type: "string" }, { native: "bytes" }] },
        description: "What follows the command's name, in order.",
      },
    },
  },
  parameters: [{ kind: "rest", key: "args" }],
};

export const ioredis: Amendment = {
  packages: /^ioredis$/,

  added(operations, skipped) {
    const declared = new Set([...operations.flatMap(({ path, aliases = [] }) => [path, ...aliases]), ...skipped]);
    const client = operations.find(({ path }) => path === "hgetall")?.client;
    if (client === undefined) return [];
    return list.filter((name) => /^\w+$/.test(name) && !declared.has(name)).map((name) => command(name, client));
  },
};

function command(name: string, client: string): Operation {
  const unflagged = write("nothing shows that it only reads");
  const { effect, evidence } = byRedisFlags(
    name,
    /del|trim/.test(name) ? { ...unflagged, effect: "destructive" } : unflagged,
  );
  const summary = `Sends the command ${name.toUpperCase()}.`;
  const steps = [{ get: name }, { call: [ANY_ARGUMENTS] }];
  const inferred = effect === "read" || undefined;
  return { path: name, effect, evidence, inferred, summary, description: summary, client, steps, returns: "unknown" };
}
