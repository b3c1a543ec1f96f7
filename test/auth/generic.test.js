import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { seen, serve, serveShop } from "../executor/shop.js";
import { runCli } from "../support/cli.js";
import { startStripe } from "../support/emulators.js";
import { scratch } from "../support/scratch.js";

afterEach(() => vi.unstubAllEnvs());

const settings = (server) => server.call("shop.reports.getSettings");

test("Stripe says which variable it lacks, and needs nothing else", async () => {
  const stripe = await startStripe();
  onTestFinished(() => stripe.close());
  const server = await serve({ sdks: [{ module: "stripe", options: { ...stripe.options, port: `${stripe.port}` } }] });
  const list = () => server.call("stripe.customers.list", { email: "ada@example.com" });
  expect((await list()).error).toMatchObject({ code: "auth", message: expect.stringContaining("STRIPE_API_KEY") });

  vi.stubEnv("STRIPE_API_KEY", stripe.key);
  expect(JSON.stringify((await list()).data)).toContain("ada@example.com");
  expect(stripe.requests.at(-1).headers.authorization).toBe(`Bearer ${stripe.key}`);
  expect((await server.call("stripe.customers.retrieve", { id: "cus_none" })).error.code).toBe("not_found");
});

test("binds options and variables to the constructor as its types ask, and options win", async () => {
  vi.stubEnv("SHOP_TOKEN", "12345");
  vi.stubEnv("SHOP_DEBUG", "true");
  vi.stubEnv("SHOP_REGION", "us");
  const server = await serveShop({ options: { port: "8080", region: "007" } });
  expect((await settings(server)).data).toEqual({ keyLength: 5, port: 8080, debug: true, region: "007" });
});

test("names the address and the pair of keys that a client lacks, and sees a token that is already wired", async () => {
  const cwd = scratch({
    "store/index.ts": `export class Store {
      constructor(options: { host: string; accessKey?: string; secretKey?: string }) {}
      async listFiles(): Promise<string[]> { return []; }
    }`,
    "tracker/index.ts": `export class Tracker {
      constructor(options: { login?: { basic?: { phrase: string } } }) {}
      async listIssues(): Promise<string[]> { return []; }
    }`,
    "sdks.yaml": {
      sdks: ["./store", { module: "./tracker", options: { login: { basic: { phrase: "${TRACKER_TOKEN}" } } } }],
    },
  });
  const { stdout } = await runCli(["doctor"], { cwd, env: { TRACKER_TOKEN: "tracker-token" } });
  expect(stdout).toMatch(/Set STORE_HOST\..*Set STORE_ACCESS_KEY and STORE_SECRET_KEY/);
  expect(stdout).toContain("options.login.basic.phrase");
});

test("builds one client however many calls wait for it", async () => {
  const server = await serveShop();
  await Promise.all([settings(server), settings(server), settings(server)]);
  expect(seen.clients).toBe(1);
});

test("auth: none reads no variable", async () => {
  vi.stubEnv("SHOP_API_KEY", "12345");
  const { error } = await settings(await serveShop({ options: {}, auth: "none" }));
  expect(error.message).toContain("needs apiKey");
});

test("a mistyped plugin gets the nearest name", async () => {
  const { error } = await settings(await serveShop({ auth: "generik" }));
  expect(error).toMatchObject({ code: "sdk_unavailable", message: expect.stringContaining('"generic"') });
});

test("uses an instance as it is", async () => {
  const server = await serveShop({ instance: { reports: { getSettings: async () => "mine" } } });
  expect(await settings(server)).toEqual({ data: "mine" });
  expect(seen.clients).toBe(0);
});

test("a custom plugin comes first, builds the client and adjusts calls", async () => {
  const vault = {
    name: "vault",
    matches: (name) => name === "shop",
    createClient: ({ construct }) => construct({ apiKey: "abc" }),
    adjustCall: ({ path, parameters }) => (path === "orders.get" ? [...parameters, "traced"] : parameters),
  };
  const server = await serveShop({}, { authPlugins: [vault] });
  expect((await settings(server)).data).toEqual({ keyLength: 3 });
  await server.call("shop.orders.get", { id: 1 });
  expect(seen.calls).toEqual([{ name: "get", parameters: [1, "traced"] }]);
});
