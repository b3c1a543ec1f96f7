import { expect, test } from "vitest";
import { KEY, UNRULY } from "../safety/unruly.js";
import { runCli } from "../support/cli.js";
import { configFile } from "../support/scratch.js";

const doctor = (sdks, env) => runCli(["doctor", "--config", configFile({ sdks })], { env });
const keyless = { ...UNRULY, options: {}, allowMutating: false };

test("names the client, the credential's source and the counts, plainly and with no secret", async () => {
  const { code, stdout } = await doctor([keyless], { UNRULY_API_KEY: KEY });
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /client +UnrulyClient\n +credential +UNRULY_API_KEY[^]*destructive +0 of 1 permitted[^]*Nothing to fix.\n$/,
  );
  expect(stdout).not.toContain(KEY);
  expect(stdout).not.toContain("\u001B");
});

test("ends with what to fix", async () => {
  const { code, stdout } = await doctor([keyless, "./absent", { module: "node:os", denyPatterns: "*.nothing" }]);
  expect(code).toBe(1);
  expect(stdout.split("To fix\n")[1].trim().split("\n")).toEqual([
    expect.stringContaining("Set UNRULY_API_KEY"),
    expect.stringContaining("absent"),
    expect.stringContaining('"*.nothing" matches no operation'),
  ]);
});
