import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cliJson } from "../support/cli.js";
import { connect } from "../support/mcp-client.js";
import { configFile, scratch } from "../support/scratch.js";
import { fixture, serveShop } from "./shop.js";

test("an SDK that is missing, fails at import or lacks its credential says what to do and stops no other", async () => {
  const sdks = [{ name: "absent", module: "sdk2mcp-test-absent" }, fixture("crashing"), fixture("shop"), "node:os"];
  const session = await connect(["--config", configFile({ sdks }), "--no-install"]);
  try {
    const failure = async (name, input) => (await session.call(name, input)).error;
    expect(await failure("absent.get")).toMatchObject({
      code: "sdk_unavailable",
      message: expect.stringMatching(/install.*sdk2mcp-test-absent/),
    });
    expect(await failure("crashing.getSum", { a: 1, b: 2 })).toMatchObject({
      code: "sdk_unavailable",
      message: expect.stringContaining("a-peer-that-is-not-installed"),
    });
    expect(await failure("shop.reports.getSettings")).toMatchObject({
      code: "auth",
      message: expect.stringContaining("SHOP_API_KEY"),
    });
    expect(await session.call("os.platform")).toEqual({ data: process.platform });
    const found = await session.call("search_operations", { query: "platform" });
    expect(found).toMatchObject({ data: expect.arrayContaining([expect.objectContaining({ id: "os.platform" })]) });
    expect(found.notice).toContain("absent");
  } finally {
    await session.close();
  }
});

test.each(["shop.orders.lsit", "orders.list", "shpo.orders.list"])("%s gets the nearest id", async (id) => {
  const { error } = await (await serveShop()).call(id);
  expect(error).toMatchObject({ code: "unknown_operation", hint: expect.stringContaining("shop.orders.list") });
});

test("rebuilds a catalog that turns out to be damaged in the middle of a call", async () => {
  const cache = scratch();
  const call = () => cliJson(["call", "os.platform", "--sdk", "node:os"], { env: { SDK2MCP_CACHE_DIR: cache } });
  await call();
  const file = join(
    cache,
    "catalogs",
    readdirSync(join(cache, "catalogs")).find((name) => name.endsWith(".catalog")),
  );
  const sound = readFileSync(file, "latin1");
  const damaged = sound.replaceAll('"platform"', '"platfXrm"');
  expect(damaged).not.toBe(sound);
  writeFileSync(file, damaged, "latin1");
  expect(await call()).toEqual({ data: process.platform });
});
