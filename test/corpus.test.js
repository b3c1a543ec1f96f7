import { describe, expect, it } from "vitest";
import { brokenRules } from "../checks/corpus/client-rules.js";
import { measure, missedTargets } from "../checks/corpus/measure.js";
import { PACKAGES } from "../checks/corpus/packages.js";

const entry = (module) => PACKAGES.find((one) => one.module === module);

describe("the corpus", () => {
  it.each(["octokit", "@kubernetes/client-node", "node:os"])("meets every target for %s", async (module) => {
    expect(missedTargets(await measure(entry(module)))).toEqual([]);
  });

  it("reports a method that the catalog lacks", async () => {
    const os = entry("node:os");
    const extra = { path: "reboot", owner: { reboot() {} }, name: "reboot" };
    const measured = await measure({ ...os, methods: (...given) => [...os.methods(...given), extra] });
    expect(measured.missing).toEqual(["reboot"]);
    expect(missedTargets(measured)).toEqual([expect.stringContaining("missing")]);
  });

  it("reports operations that the real client lacks", async () => {
    const { unresolved } = await measure({ ...entry("octokit"), clients: () => ({ Octokit: { rest: {} } }) });
    expect(unresolved).toContain("rest.repos.get: get is undefined");
  });
});

describe("the check of client rules", () => {
  const taking = (properties) => ({ inputSchema: { type: "object", properties } });
  const tool = { name: "fine", ...taking({ a: { type: "string" } }) };

  it.each([
    ["the name is not", { name: "a.b" }],
    ["the name is not", { name: "a".repeat(49) }],
    ["the name is taken", { name: "other" }],
    ["description is over", { description: "é".repeat(1024) }],
    ["outputSchema", { outputSchema: { type: "object" } }],
    ["the root has anyOf", { inputSchema: { type: "object", anyOf: [{ type: "object" }] } }],
    ["not portable", taking({ $filter: { type: "string" } })],
    ["has no type", taking({ a: { type: "array", items: {} } })],
    ["has no type", taking({ a: true })],
    ["without items", taking({ a: { anyOf: [{ type: "array" }] } })],
    ["has const", taking({ a: { type: "string", const: "x" } })],
    ["has $ref", taking({ a: { type: "object", $ref: "#" } })],
    ["schema is over", taking({ a: { type: "string", description: "x".repeat(6000) } })],
  ])("finds that %s", (fault, change) => {
    const tools = [
      { ...tool, name: "other" },
      { ...tool, ...change },
    ];
    expect(brokenRules(tools)).toEqual([expect.stringContaining(fault)]);
  });
});
