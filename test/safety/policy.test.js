import { expect, test } from "vitest";
import { seen, serve, serveShop } from "../executor/shop.js";

const permitted = async (sdk) => (await (await serveShop(sdk)).list()).map(({ id }) => id.replace("shop.", ""));

test("denies a write before the SDK is reached, and names the line that would permit it", async () => {
  const { error } = await (await serveShop()).call("shop.orders.delete", { id: 1 });
  expect(error).toMatchObject({ code: "denied", origin: "policy" });
  expect(error.hint).toContain('allow_mutating: ["shop.orders.delete"]');
  expect(seen).toEqual({ calls: [], clients: 0 });
});

test("patterns ignore case, cross dots and match snake_case; deny beats allow", async () => {
  const sdk = { allowPatterns: ["*.GET_*"], denyPatterns: ["shop*slowly", "*.reports.*"] };
  expect(await permitted(sdk)).toEqual(["orders.getLegacy"]);
});

test("allow_mutating as a list permits only those writes", async () => {
  const ids = await permitted({ allowMutating: ["*.create"] });
  expect(ids).toContain("orders.create");
  expect(ids).not.toContain("orders.delete");
});

test("only allow_sensitive permits an operation that returns a credential", async () => {
  expect(await permitted({ allowMutating: true })).not.toContain("tokens.getAccessToken");
  expect(await permitted({ allowMutating: true, allowSensitive: ["*.tokens.*"] })).toContain("tokens.getAccessToken");
});

test("the most specific effects pattern wins", async () => {
  const ids = await permitted({ effects: { "*.orders.list": "write", "*.orders.*": "read" } });
  expect(ids).toContain("orders.delete");
  expect(ids).not.toContain("orders.list");
});

test("a deny pattern on an alias holds for every spelling", async () => {
  const server = await serve({ sdks: [{ module: "stripe", denyPatterns: ["stripe.v1.payment_intents.*"] }] });
  for (const id of ["stripe.paymentIntents.list", "stripe.v1.paymentIntents.list", "stripe.payment_intents.list"]) {
    expect((await server.call(id)).error.code).toBe("denied");
  }
});

test("warns of a pattern or a fixed argument that has no bearing, on a warm start too", async () => {
  for (let start = 0; start < 2; start++) {
    const server = await serveShop({
      denyPatterns: ["*.refund*", "*.delete"],
      fixedArguments: { "*": { regoin: "eu" } },
    });
    await server.list();
    expect(server.warnings).toEqual([expect.stringContaining("*.refund*"), expect.stringContaining("regoin")]);
  }
});

test("a fixed argument is hidden, supplied, and cannot be overridden or dodged by another overload", async () => {
  const server = await serveShop({ allowMutating: true, fixedArguments: { "*": { region: "eu" } } });
  expect(Object.keys((await server.describe("shop.orders.create")).data.inputSchema.properties)).toEqual(["hang"]);
  expect((await server.call("shop.orders.create", { region: "us" })).error.code).toBe("denied");
  expect((await server.call("shop.orders.get", { id: 1 })).error.code).toBe("invalid_arguments");
  await server.call("shop.orders.create");
  await server.call("shop.orders.delete", { id: 1 });
  expect(seen.calls.map(({ parameters }) => parameters)).toEqual([[{ region: "eu" }], [1]]);
});

test("the operator's description is shown and searched", async () => {
  const server = await serveShop({ descriptions: { "*.getLegacy": "Open the mainframe archive" } });
  const [best] = (await server.search("mainframe")).data;
  expect(best).toMatchObject({ id: "shop.orders.getLegacy", summary: "Open the mainframe archive" });
});

test("search leaves out what is denied, and says when that is the best match", async () => {
  const server = await serveShop();
  const { data, notice } = await server.search("delete order");
  expect(data.map(({ id }) => id)).not.toContain("shop.orders.delete");
  expect(notice).toMatch(/shop\.orders\.delete.*allow_mutating/);
  expect((await server.search("")).data).toEqual([{ sdk: "shop", operations: 7, groups: ["orders", "reports"] }]);
});

test("a dry run checks policy and arguments, needs no credential, and cannot be turned off by a call", async () => {
  const server = await serveShop({ options: {}, allowMutating: ["*.delete"] }, { dryRun: true });
  expect(await server.call("shop.orders.delete", { id: "1" }, { dryRun: false })).toEqual({
    dryRun: true,
    operation: "shop.orders.delete",
    effect: "destructive",
    arguments: { id: 1 },
  });
  expect((await server.call("shop.orders.delete", {})).error.code).toBe("invalid_arguments");
  expect((await server.call("shop.orders.create", { region: "eu" })).error.code).toBe("denied");
  expect(seen).toEqual({ calls: [], clients: 0 });
});

test("dry_run: writes runs reads and previews writes", async () => {
  const server = await serveShop({ allowMutating: true }, { dryRun: "writes" });
  expect((await server.call("shop.orders.delete", { id: 1 })).dryRun).toBe(true);
  await server.call("shop.orders.list");
  expect(seen.calls.map(({ name }) => name)).toEqual(["list"]);
});
