import { expect, test } from "vitest";
import * as z from "zod";
import { createServer, defineTool } from "../../dist/index.js";

async function call(input, args) {
  const received = [];
  const run = (parsed) => received.push(parsed);
  const server = await createServer({
    tools: [defineTool({ name: "t", description: "A tool.", effect: "read", input, run })],
  });
  const { error } = await server.call("t", args);
  await server.close();
  return error ?? received[0];
}

const Tree = z.object({
  n: z.number(),
  get kids() {
    return z.array(Tree).optional();
  },
});

test.each([
  ["a named type", z.object({ n: z.number() }).meta({ id: "Inner" }), { n: "1" }, { n: 1 }],
  ["a type that holds itself", Tree, { n: "1", kids: [{ n: 2 }] }, { n: 1, kids: [{ n: 2 }] }],
  ["a set", z.set(z.string()), ["a"], new Set(["a"])],
  ["a map", z.map(z.string(), z.number()), { a: 1 }, new Map([["a", 1]])],
  ["a preprocessed value", z.preprocess((text) => text.split(","), z.array(z.string())), "a,b", ["a", "b"]],
])("a hand-written tool takes %s", async (_, type, sent, received) => {
  expect(await call(z.object({ v: type }), { v: sent })).toEqual({ v: received });
});

test("a tool's whole input can be a named type", async () => {
  expect(await call(z.object({ a: z.string() }).meta({ id: "Whole" }), { a: "x" })).toEqual({ a: "x" });
});

test("a transform that throws is a fault in the arguments", async () => {
  const input = z.object({ v: z.string().transform((text) => JSON.parse(text)) });
  expect(await call(input, { v: "{" })).toMatchObject({ code: "invalid_arguments" });
});
