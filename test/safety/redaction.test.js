import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { answerOf, serve, serveShop, serveWork } from "../executor/shop.js";
import { PLANTED } from "../support/kubernetes-seed.js";
import { startKubernetes } from "../support/kubernetes.js";

const MARK = "***REDACTED***";
const HELD = "held/credential+4f9=a7";
const base64 = (text) => Buffer.from(text).toString("base64");
const holding = { sdk: { options: { apiKey: HELD } } };
const through = async (value, settings) => (await answerOf(() => ({ item: value }), settings)).data.item;
// Joined here, so that no scanner takes this file for a leak.
const token = (prefix, length) => prefix + "aB3dE5fG7h".repeat(9).slice(0, length);

describe("a credential that this process holds", () => {
  test.each([HELD, base64(HELD), encodeURIComponent(HELD), Buffer.from(HELD).toString("base64url")])(
    "is hidden as %s",
    async (form) => {
      expect(await through(`saw ${form} here`, holding)).toBe(`saw ${MARK} here`);
    },
  );

  test("is hidden at any position inside base64, wrapped or not, and as a key", async () => {
    const { read } = await serveWork(() => answer, holding);
    let answer;
    const property = fc.asyncProperty(fc.string({ maxLength: 90 }), fc.string(), async (before, after) => {
      const encoded = base64(before + HELD + after);
      answer = { plain: encoded, wrapped: encoded.replace(/.{60}/g, "$&\n"), [HELD]: 1 };
      const { data } = await read();
      expect([data.plain, data.wrapped]).toEqual([expect.stringContaining(MARK), expect.stringContaining(MARK)]);
      expect(Object.keys(data)).toContain(MARK);
    });
    await fc.assert(property, { seed: 5, numRuns: 100 });
  });

  test("is hidden though its own SDK has not been called", async () => {
    vi.stubEnv("OTHER_API_KEY", "belongs-to-another-sdk");
    onTestFinished(() => vi.unstubAllEnvs());
    expect(await through("belongs-to-another-sdk")).toBe(MARK);
  });

  test("is hidden in an error, in an exempt field, and from select", async () => {
    const { error } = await answerOf(() => Promise.reject(new Error(`Bad key ${HELD}`)), holding);
    expect(error.message).toBe(`Bad key ${MARK}`);
    const config = { redact: { exempt: "token" } };
    const { read } = await serveWork(() => ({ token: HELD, password: "hunter2!" }), { ...holding, config });
    expect((await read({ select: "[token, password, starts_with(password, 'hun')]" })).data).toEqual([
      MARK,
      MARK,
      false,
    ]);
  });

  test("is not left in half by truncation", async () => {
    for (let padding = 150; padding < 420; padding += 9) {
      const result = await answerOf(() => `${"x".repeat(padding)}${HELD}${"y".repeat(900)}`, {
        ...holding,
        config: { maxResponseChars: 500 },
      });
      expect(JSON.stringify(result)).not.toContain("held/");
    }
  });
});

test.each([
  [{ password: "hunter2" }, { password: MARK }],
  [
    { client_secret: "a", SecretAccessKey: "b", "x-api-key": "c" },
    { client_secret: MARK, SecretAccessKey: MARK, "x-api-key": MARK },
  ],
  [{ credentials: { user: "ada", pass: "a", blob: "b" } }, { credentials: { user: "ada", pass: MARK, blob: MARK } }],
  [
    { name: "DB_PASSWORD", value: "a" },
    { name: "DB_PASSWORD", value: MARK },
  ],
  [
    { Name: "/app/db", Type: "SecureString", Value: "a" },
    { Name: "/app/db", Type: "SecureString", Value: MARK },
  ],
  [
    ["serve", "--password", "a", "--port", "1"],
    ["serve", "--password", MARK, "--port", "1"],
  ],
  [
    ["DB_PASSWORD=a1", "MODE=live"],
    [`DB_PASSWORD=${MARK}`, "MODE=live"],
  ],
  [
    { ApiTokens: ["a"], signatureKey: "b", password: { S: "c" } },
    { ApiTokens: [MARK], signatureKey: MARK, password: { S: MARK } },
  ],
  [
    { key: token("", 32), actions: ["*"] },
    { key: MARK, actions: ["*"] },
  ],
  [
    { decrypted: true, value: "a", db_pass: "b" },
    { decrypted: true, value: MARK, db_pass: MARK },
  ],
  [`MIIEvQIBADAN${token("", 90).repeat(2)}`, MARK],
  ["postgres://ada:p@ss@db.test/shop", `postgres://ada:${MARK}@db.test/shop`],
  ["https://b.test/k?X-Amz-Signature=0a1b&x=1", `https://b.test/k?X-Amz-Signature=${MARK}&x=1`],
  ["https://b.test/k?sv=2024&sig=a%2Bb", `https://b.test/k?sv=2024&sig=${MARK}`],
  ["AccountName=a;AccountKey=bm90IHJlYWw=;Suffix=c", `AccountName=a;AccountKey=${MARK};Suffix=c`],
  ["db:\n  host: h\n  password: hunter2\n", `db:\n  host: h\n  password: ${MARK}\n`],
  ['failed: {"api_key": "abc", "id": "7"}', `failed: {"api_key": "${MARK}", "id": "7"}`],
  ['{"nested":{"password":"a"}}', `{"nested":{"password":"${MARK}"}}`],
  ["Authorization: Bearer abc123def456ghi", `Authorization: Bearer ${MARK}`],
  ["a -----BEGIN RSA PRIVATE KEY-----\nMII\n-----END RSA PRIVATE KEY----- b", `a ${MARK} b`],
  ...["ghp_", "xoxb-", "sk_live_", "sk-proj-", "glpat-"].map((prefix) => [`use ${token(prefix, 36)}.`, `use ${MARK}.`]),
])("hides %j", async (value, hidden) => {
  expect(await through(value)).toEqual(hidden);
});

test.each([
  { Key: "reports/2030/q1.csv", ETag: '"9bb58f26192e4ba00f01e2e7b136bbd8"', key: "theme", value: "dark" },
  { NextContinuationToken: "1ueGcxLPRx1Tr", nextPageToken: "CgZh", page_token: "p2", ClientToken: "4f9a" },
  { max_tokens: 256, total_tokens: 9, token_type: "bearer", logprobs: [{ token: "Hi", logprob: -1 }] },
  { sha: "6dcb09b5b57875f334f61aebed695e2e4193db5e", id: "cus_NffrFeUfNV2Hib", node_id: "MDQ6VXNlcjE=" },
  {
    secretName: "db",
    secret: { secretName: "tls" },
    secretKeyRef: { name: "db", key: "url" },
    secrets: [{ name: "a" }],
  },
  { automountServiceAccountToken: true, has_password: "yes", primaryKey: "id", publicKey: "ssh-ed25519 AAAAC3NzaC1l" },
  { key: "checkout-redesign-2030", permissions: ["edit"], apiKeys: 3, stopTokens: ["."] },
  { metadata: { name: "settings" }, data: { currency: "EUR" } },
  "git@github.com:a/b.git https://a.test:8443/@ada?page=2 Bearer authentication failed; reset your password: see docs",
  "class A:\n  password: str\n  token = self.token\nPASSWORD=${DB_PASSWORD}",
])("leaves alone %j", async (value) => {
  expect(await through(value)).toEqual(value);
});

test.each([
  "connect(password=password, user=user)",
  'TOKEN=r.json()["t"]',
  "  client_secret=settings.CLIENT_SECRET,",
  "jobs:\n  call:\n    secrets: inherit\n",
  'login(api_key=os.environ["KEY"], token=None)\nsecret=read_secret(path)\nself.password=given',
  "t.token=e,t.next=n;S.getToken=function(){}",
  'if (pem.startsWith("-----BEGIN PRIVATE KEY-----")) return parse(pem);',
  '"dependencies": {"cookie": "^0.7.1"}',
])("leaves source code as it is: %j", async (code) => {
  expect(await through(code)).toBe(code);
});

test.each([
  "password",
  "my.secret",
  "this.is.my.password",
  "self.destruct",
  "correct.horse.battery",
  "Winter(2030)",
  "abc(def",
  "xK9[q2]",
  "hunter2,",
  "a.b,c",
])("hides the password %s, though it looks a little like code", async (password) => {
  expect(await through(`DB_PASSWORD=${password}\nMODE=live`)).toBe(`DB_PASSWORD=${MARK}\nMODE=live`);
});

test("no generated password is taken for code", async () => {
  const password = fc.stringMatching(/^[A-Za-z0-9][A-Za-z0-9.,()[\]!_-]{15,31}$/);
  const lines = fc.sample(password, { seed: 5, numRuns: 2000, unbiased: true }).map((one) => `PASSWORD=${one}`);
  const hidden = await through(lines.join("\n"), { config: { maxResponseChars: 200_000 } });
  expect(new Set(hidden.split("\n"))).toEqual(new Set([`PASSWORD=${MARK}`]));
});

describe("a field that is labelled base64", () => {
  const file = "# café\nMODE=live\nDB_PASSWORD=hunter2\n".repeat(3);
  const [content, hidden] = [base64(file), base64(file.replaceAll("hunter2", MARK))];

  test.each([
    [
      { encoding: "base64", content: content.replace(/.{60}/g, "$&\n") },
      { encoding: "base64", content: hidden },
    ],
    [
      { isBase64Encoded: true, body: content },
      { isBase64Encoded: true, body: hidden },
    ],
    [{ content_base64: content }, { content_base64: hidden }],
  ])("has the secrets inside it hidden: %#", async (value, expected) => {
    expect(await through(value)).toEqual(expected);
  });

  test("is left as it came when it holds none", async () => {
    const value = {
      encoding: "base64",
      content: `${base64("MODE=live\n".repeat(4))}\n`,
      icon: "iVBORw0KGgoAAAANSUhEUg==",
    };
    expect(await through(value)).toEqual(value);
  });
});

test("the operator can add and exempt fields, for all SDKs or one", async () => {
  const settings = { config: { redact: { fields: "*ssn" } }, sdk: { redact: { exempt: ["token"] } } };
  expect(await through({ userSSN: 78051120, token: "USDC", secret: "a" }, settings)).toEqual({
    userSSN: MARK,
    token: "USDC",
    secret: MARK,
  });
});

test("text built to make patterns backtrack comes back", async () => {
  const units = [
    "a",
    "a=",
    "://a:",
    "eyJaaaaaaaaa-",
    "-----BEGIN PRIVATE KEY",
    '"a":"',
    "Bearer ",
    " ",
    "A_",
    "sk-",
    '\\"',
    "a: ",
  ];
  const texts = units.map((unit) => unit.repeat(300_000 / unit.length));
  for (const text of texts) {
    const { data } = await answerOf(() => ({ text }), { config: { maxResponseChars: 2_000_000 } });
    expect([text.length, MARK.length]).toContain(data.text.length);
  }
});

test("a preview is redacted", async () => {
  const server = await serveShop(holding.sdk, { dryRun: true });
  expect((await server.call("shop.reports.get", { name: HELD })).arguments).toEqual({ name: MARK });
});

describe("Kubernetes", () => {
  let cluster;
  beforeAll(async () => void (cluster = await startKubernetes()));
  afterAll(() => cluster?.close());
  const kubernetes = () =>
    serve({
      sdks: [
        { module: "@kubernetes/client-node", options: { kubeconfig: cluster.env.KUBECONFIG }, allowMutating: true },
      ],
    });
  const where = { namespace: "shop" };

  test("a Secret's data is hidden alone, in a list and in its annotation, and its name and keys stay", async () => {
    const server = await kubernetes();
    const one = await server.call("kubernetes.CoreV1Api.readNamespacedSecret", { ...where, name: "db" });
    const all = await server.call("kubernetes.CoreV1Api.listNamespacedSecret", where);
    for (const secret of [one.data, all.data[0]]) {
      expect(secret).toMatchObject({ metadata: { name: "db" }, data: { url: MARK }, type: "Opaque" });
      expect(JSON.stringify(secret)).not.toContain(base64(PLANTED.secret));
    }
  });

  test("a pod that was read cannot be written back over its real password", async () => {
    const server = await kubernetes();
    const { data: body } = await server.call("kubernetes.CoreV1Api.readNamespacedPod", { ...where, name: "cart-0" });
    expect(body.spec.containers[0].env).toEqual([
      { name: "DB_PASSWORD", value: MARK },
      { name: "MODE", value: "live" },
    ]);
    const { error } = await server.call("kubernetes.CoreV1Api.replaceNamespacedPod", {
      ...where,
      name: "cart-0",
      body,
    });
    expect(error.message).toContain(`body.spec.containers.0.env.0.value: it holds ${MARK}`);
    expect(cluster.requests.filter(({ method }) => method !== "GET")).toEqual([]);
  });
});
