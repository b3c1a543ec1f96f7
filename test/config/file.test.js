import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { createServer, loadConfig } from "../../dist/index.js";
import { ROOT } from "../support/cli.js";
import { configFile } from "../support/scratch.js";

afterEach(() => vi.unstubAllEnvs());

function load(text, env = {}) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  return loadConfig(configFile(text));
}

describe("a config file", () => {
  test("takes both spellings of a key, and leaves the keys of the user's own mappings alone", async () => {
    const own = {
      options: { api_version: "1", nested: { max_sockets: 2 } },
      auth: { plugin: "oauth2", token_url: "u" },
      effects: { "*.list_all": "read" },
      descriptions: { "*.get_one": "One" },
    };
    const fixed = { "*.list_all": { per_page: 5 } };
    const sdk = { module: "x", ...own, fixed_arguments: fixed, rate_limit: { perHour: 9, per_day: 20 }, maxRetries: 0 };
    expect(await load({ sdks: [sdk], dry_run: "writes", maxResponseChars: 900 })).toMatchObject({
      sdks: [{ ...own, fixedArguments: fixed, rateLimit: { perHour: 9, perDay: 20 }, maxRetries: 0 }],
      dryRun: "writes",
      maxResponseChars: 900,
    });
  });

  const text = "sdks:\n  - module: x\n    allow_patterns: '*.café'\n    allow_mutating: Yes\ndry_run: 'True'\n";
  test.each([
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["a byte order mark", `\uFEFF${text}`],
    ["UTF-16 LE", Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["UTF-16 BE", Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
    ["UTF-16 with no mark", Buffer.from(text, "utf16le")],
    [
      "JSON indented with tabs",
      JSON.stringify(
        { sdks: [{ module: "x", allowPatterns: ["*.café"], allowMutating: true }], dryRun: true },
        null,
        "\t",
      ),
    ],
  ])("can be saved with %s", async (_, saved) => {
    expect(await load(saved)).toMatchObject({
      sdks: [{ allowPatterns: ["*.café"], allowMutating: true }],
      dryRun: true,
    });
  });

  test.each([
    [
      "sdks:\n  - module: x\n    alow_patterns: []",
      ":3: sdks[0].alow_patterns: unknown key. Did you mean allow_patterns?",
    ],
    ["sdks:\n  - x\n  - name: y", ":3: sdks[1].module: is missing"],
    [
      "sdks:\n  - module: x\n    rate_limit:\n      per_hour: lots",
      ":4: sdks[0].rate_limit.per_hour: expected a whole",
    ],
    ["sdks: [x]\ndry_run: maybe", ':2: dry_run: expected true, false or writes, but got "maybe"'],
    ["sdks: [x]\ndry_run:", ":2: dry_run: expected true, false or writes, but got nothing"],
    ["sdks: [x]\ndry_run: true\ndryRun: false", ":3: dryRun: is set twice"],
    ["sdks:\n  - module: x\n    allow_patterns:", ":3: sdks[0].allow_patterns: expected a pattern"],
    ["sdks:\n  - module: x\n    allow_mutating: ture", ":3: sdks[0].allow_mutating: expected true, false, or patterns"],
    ["sdks:\n  - module: x\n    instance: 1", ":3: sdks[0].instance: unknown key"],
    ['{\n  // mine\n  "sdks": ["x"]\n}', ":2: JSON has no // or /* comments"],
    ["sdks:\n  - module:\u00A0x\n    name: y", ":2: this line holds a no-break space"],
    ["```yaml\nsdks: [x]\n```", ":1: this line is a Markdown code fence"],
    ["sdks:\n\t- x", ":2: YAML does not allow tabs"],
    ["sdks:\n  - module: @slack/web-api", ":2: a value that starts with @ must be in quotes"],
    ["sdks:\n  - module: x\n    deny_patterns: [*.delete*]", ":3: a value that starts with * must be in quotes"],
    ["sdks:\n  - {name: a, module: x}\n  - {name: A, module: y}", ':3: sdks[1]: duplicate name "A"'],
    ["sdks:\n  - x\n  - x", ':3: sdks[1]: duplicate name "x"'],
    ["sdks: [x]\nmode: ${UNSET}", ":2: mode: the variable UNSET is not set"],
    ["sdks:\n  - module: x\n    options: {key: ${UNSET}}", ":3: sdks[0].options.key: the variable UNSET is not set"],
    ["sdks: [x]\nmode: ${A:?b}", ":2: mode: write a variable as"],
    ["# nothing", ":1: sdks: no SDK is listed"],
  ])("names the place of the mistake in %j", async (saved, message) => {
    await expect(load(saved)).rejects.toThrow(`sdks.yaml${message}`);
  });

  test("is valid with every shipped example switched on, and as shown in the docs", async () => {
    const shipped = readFileSync(join(ROOT, "config/sdks.yaml"), "utf8").replace(/^ {2}# (?=- | {2})/gm, "  ");
    const { sdks } = await load(shipped, { AZURE_SUBSCRIPTION_ID: "1" });
    expect(sdks.map(({ name }) => name)).toEqual(["github", "kubernetes", "azure", "s3", "stripe", "slack"]);
    const [, shown] = /```yaml\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/configuration.md"), "utf8"));
    expect((await load(shown)).sdks.map(({ name }) => name)).toEqual(["os", "reports"]);
  });
});

describe("a variable", () => {
  test("cannot inject YAML, and is not expanded twice", async () => {
    const value = "x}\n    allow_mutating: true # ${HOME}";
    const { sdks } = await load("sdks:\n  - module: x\n    options: {a: ${V}, b: $${V}}", { V: value });
    expect(sdks[0]).toMatchObject({ options: { a: value, b: "${V}" }, allowMutating: false });
  });

  test("is a number or a boolean where one is meant, and text elsewhere", async () => {
    const options = "port: ${N}, quoted: '${N}', password: ${N}, zip: ${Z}, tls: ${B}, url: h:${N}, gone: ${U:-}";
    const saved = `sdks:\n  - module: x\n    timeout_seconds: \${N}\n    options: {${options}}\ndry_run: \${U:-writes}`;
    const { sdks, dryRun } = await load(saved, { N: "5432", Z: "007", B: "false" });
    expect(sdks[0].options).toEqual({
      port: 5432,
      quoted: "5432",
      password: "5432",
      zip: "007",
      tls: false,
      url: "h:5432",
    });
    expect([sdks[0].timeoutSeconds, dryRun]).toEqual([5432, "writes"]);
  });
});

describe("the environment", () => {
  test("overrides the file, and adds the SDKs that it lacks", async () => {
    const env = { DRY_RUN: "WRITES", MAX_PAGINATION_ITEMS: "7", EXTRA_SDKS: " stripe, twilio ,," };
    const config = await load("sdks: [stripe]\ndry_run: false\nmax_pagination_items: 50", env);
    expect(config).toMatchObject({
      dryRun: "writes",
      maxPaginationItems: 7,
      sdks: [{ name: "stripe" }, { name: "twilio" }],
    });
  });

  test("stops the library too when a safety value is unreadable", async () => {
    vi.stubEnv("DRY_RUN", "maybe");
    await expect(createServer({ sdks: ["node:os"] })).rejects.toThrow("DRY_RUN: expected true, false or writes");
  });
});

describe("an SDK's default name", () => {
  test.each(
    Object.entries({
      "@aws-sdk/client-s3@3": "s3",
      "node:os": "os",
      "node:fs/promises": "fs_promises",
      "@azure/storage-blob": "storage_blob",
      "date-fns": "date_fns",
      "lodash/fp@4": "lodash_fp",
      "./my-client": "my_client",
      "./my-client/dist/index.js": "my_client",
      "@kubernetes/client-node": "kubernetes",
      "@slack/web-api": "slack",
      "@notionhq/client": "notion",
      "@anthropic-ai/sdk": "anthropic",
      "@supabase/supabase-js": "supabase",
    }),
  )("for %s is %s", async (module, name) => {
    expect((await load({ sdks: [module] })).sdks[0].name).toBe(name);
  });

  test("gains its scope when an earlier or a named SDK has it", async () => {
    const sdks = ["@google-cloud/storage", "@supabase/storage-js", "@acme/mail", { name: "mail", module: "x" }];
    expect((await load({ sdks })).sdks.map(({ name }) => name)).toEqual([
      "storage",
      "supabase_storage",
      "acme_mail",
      "mail",
    ]);
  });
});
