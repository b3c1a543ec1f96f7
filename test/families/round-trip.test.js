// What a result gives can be sent back, and arrives the same.
import { join } from "node:path";
import * as models from "@kubernetes/client-node";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createServer } from "../../dist/index.js";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { scratch } from "../support/scratch.js";

let service, server, stored, bytes;
const sent = () => service.requests.at(-1);
const sentBody = () => JSON.parse(sent().body);

beforeAll(async () => {
  service = await startHttpServer((request, response) => {
    bytes = request.bytes;
    if (/\.(raw|diff)$/.test(request.headers.accept))
      response.writeHead(200, { "content-type": `${request.headers.accept}; charset=utf-8` }).end("plain text");
    else if (typeof stored === "string") response.writeHead(200, { "content-type": "application/json" }).end(stored);
    else sendJson(response, 200, stored ?? {});
  });
  const kubeconfig = {
    "current-context": "a",
    clusters: [{ name: "a", cluster: { server: service.url } }],
    contexts: [{ name: "a", context: { cluster: "a" } }],
  };
  const stripe = { apiKey: "sk_test_1", host: "127.0.0.1", port: service.port, protocol: "http" };
  const sdks = [
    {
      name: "k8s",
      module: "@kubernetes/client-node",
      options: { kubeconfig: join(scratch({ kubeconfig }), "kubeconfig") },
    },
    { name: "github", module: "octokit", options: { auth: "local-token", baseUrl: service.url } },
    { name: "stripe", module: "stripe", options: stripe },
  ];
  server = await createServer({
    sdks: sdks.map((sdk) => ({ ...sdk, allowMutating: true, redact: { exempt: ["secret", "token", "password"] } })),
    maxResponseChars: 1_000_000,
  });
}, 180_000);
afterAll(() => Promise.all([server?.close(), service?.close()]));

async function call(id, args) {
  const { data, error } = await server.call(id, args);
  expect(error, id).toBeUndefined();
  return data;
}

/** Whole numbers below `bound`, the same on every run. */
function seeded(seed) {
  let state = seed;
  return (bound) => (state = (state * 48271) % 2147483647) % bound;
}

const WORDS = ["plain", "007", "true", "null", "", 'é ☃ "quoted"\n', '{"a":1}', "_from", "1e3", "9007199254740993"];

describe("Kubernetes", () => {
  const target = { name: "a", namespace: "shop" };

  /** A value as the API server would send it. Renamed fields and fine times, and the way to them, are never left out. */
  function onWire(type, random, depth = 0) {
    const [, item, entry] = /^Array<(.+)>$|^\{ \[key: string\]: (.+); \}$/.exec(type) ?? [];
    if (item) return [onWire(item, random, depth)];
    if (entry) return { _default: onWire(entry, random, depth), from: onWire(entry, random, depth) };
    if (type === "Date") return new Date(random(2e9) * 1000).toISOString();
    if (type === "V1MicroTime") return `2024-05-06T07:08:09.${random(2) ? "123000" : 100_000 + random(900_000)}Z`;
    if (type === "number") return random(1e6);
    if (type === "boolean") return random(2) === 1;
    if (type === "any") return { _from: random(9) };
    if (!models[type]?.getAttributeTypeMap) return WORDS[random(WORDS.length)];
    const isKept = ({ name, baseName, type }) =>
      depth < 3 ||
      !/^(Array<|\{.*: )?\w*V\d(?!MicroTime)/.test(type) ||
      (depth < 7 && (name !== baseName || random(3) === 0));
    const fields = models[type].getAttributeTypeMap().filter(isKept);
    return Object.fromEntries(fields.map((field) => [field.baseName, onWire(field.type, random, depth + 1)]));
  }

  test("every model that is read and written back arrives as it came", async () => {
    const random = seeded(13);
    const reads = (await server.list()).flatMap(({ id }) => {
      const [, group, version, scope, kind] =
        /^k8s\.(\w+?)(V\d\w*)Api\.read(Namespaced(?=[A-Z]))?(\w+)$/.exec(id) ?? [];
      const type = [group + version + kind, version + kind].find((name) => models[name]?.getAttributeTypeMap);
      // A Secret is redacted, and so cannot be written back.
      return type && !/Status$|^Secret$/.test(kind) ? [{ id, type, where: scope ? target : { name: "a" } }] : [];
    });
    expect(reads.length).toBeGreaterThan(60);
    let replaced = 0;
    for (const { id, type, where } of reads) {
      stored = onWire(type, random);
      const body = await call(id, where);
      await call(id.replace(".read", ".patch"), { ...where, body });
      expect(sentBody(), `patch of ${type}`).toEqual(stored);
      const { error } = await server.call(id.replace(".read", ".replace"), { ...where, body });
      // Deep in a model, the made-up value may lack a part that is required.
      if (error)
        expect(error.message.split("; ").filter((one) => /^body/.test(one) && !/required, but/.test(one))).toEqual([]);
      else expect(sentBody(), `replace of ${type}`).toEqual(stored);
      replaced += error ? 0 : 1;
    }
    expect(replaced).toBeGreaterThan(40);
  });

  test("a NetworkPolicy takes both spellings of from, and the wire gets its own", async () => {
    const peers = [{ podSelector: {} }];
    stored = { spec: { ingress: [{ from: peers }] } };
    const policy = (verb, body) => call(`k8s.NetworkingV1Api.${verb}NamespacedNetworkPolicy`, { ...target, body });
    expect((await policy("read")).spec.ingress).toEqual([{ _from: peers }]);
    for (const verb of ["patch", "replace"])
      for (const name of ["from", "_from"]) {
        await policy(verb, { spec: { ingress: [{ [name]: peers }] } });
        expect(sentBody()).toEqual(stored);
      }
    await policy("patch", [
      { op: "add", path: "/spec/ingress/0/_from", value: peers },
      { op: "add", path: "/spec/ingress/-", value: { _from: peers } },
    ]);
    expect(sentBody()).toMatchObject([{ path: "/spec/ingress/0/from" }, { value: { from: peers } }]);
  });

  test("a Lease's time always has six digits", async () => {
    for (const [given, digits] of [
      [".123456Z", "123456"],
      ["Z", "000000"],
    ]) {
      const body = { spec: { renewTime: `2024-05-06T07:08:09${given}` } };
      await call("k8s.CoordinationV1Api.replaceNamespacedLease", { ...target, body });
      expect(sentBody().spec.renewTime).toBe(`2024-05-06T07:08:09.${digits}Z`);
    }
  });

  test("a quantity can be a number", async () => {
    const spec = { containers: [{ name: "a", resources: { limits: { cpu: 1 }, requests: { cpu: 0.5 } } }] };
    await call("k8s.CoreV1Api.createNamespacedPod", { namespace: "shop", body: { spec } });
    expect(sentBody().spec.containers[0].resources).toEqual({ limits: { cpu: "1" }, requests: { cpu: "0.5" } });
  });

  test("a patch can be JSON in a string", async () => {
    await call("k8s.AppsV1Api.patchNamespacedDeployment", {
      ...target,
      body: '{"spec": {"replicas": 2, "paused": null}}',
    });
    expect(sentBody()).toEqual({ spec: { replicas: 2, paused: null } });
  });

  test("a watch is not offered", async () => {
    stored = { items: [] };
    const id = "k8s.CoreV1Api.listNamespacedPod";
    expect((await server.describe(id)).data.inputSchema.properties).not.toHaveProperty("watch");
    expect((await server.call(id, { namespace: "shop", watch: true })).error.message).toContain("never end");
    expect(await call(id, { namespace: "shop", watch: false })).toEqual([]);
  });
});

describe("GitHub", () => {
  const where = { owner: "acme", repo: "web" };

  function valueOf(schema, random) {
    const {
      type,
      enum: values,
      properties = {},
      required = [],
      items,
    } = schema.anyOf?.[random(schema.anyOf.length)] ?? schema;
    if (values) return values[random(values.length)];
    if (type === "array") return [valueOf(items, random)];
    if (type !== "object")
      return { string: `x${WORDS[random(WORDS.length)]}`, number: random(1e9), boolean: random(2) === 1, null: null }[
        type
      ];
    const fields = Object.entries(properties).filter(([name]) => required.includes(name) || random(3) > 0);
    return Object.fromEntries(fields.map(([name, inner]) => [name, valueOf(inner, random)]));
  }

  test.each([
    ["issues.get", "issues.update", { ...where, issue_number: 1 }],
    ["issues.getMilestone", "issues.updateMilestone", { ...where, milestone_number: 1 }],
    ["pulls.get", "pulls.update", { ...where, pull_number: 1 }],
    ["repos.get", "repos.update", where],
    ["repos.getRelease", "repos.updateRelease", { ...where, release_id: 1 }],
    ["repos.getWebhook", "repos.updateWebhook", { ...where, hook_id: 1 }],
    ["repos.getWebhookConfigForRepo", "repos.updateWebhookConfigForRepo", { ...where, hook_id: 1 }],
    ["repos.getBranchProtection", "repos.updateBranchProtection", { ...where, branch: "main" }],
    ["gists.get", "gists.update", { gist_id: "1" }],
    ["orgs.get", "orgs.update", { org: "acme" }],
  ])("what %s gives arrives the same through %s", async (read, write, route) => {
    const random = seeded(write.length);
    const { inputSchema } = (await server.describe(`github.rest.${write}`)).data;
    for (let round = 0; round < 10; round++) {
      stored = Object.fromEntries(Object.entries(valueOf(inputSchema, random)).filter(([name]) => !(name in route)));
      await call(`github.rest.${write}`, { ...route, ...(await call(`github.rest.${read}`, route)) });
      expect(JSON.parse(sent().body || "{}")).toEqual(stored);
    }
  });

  test("an id beyond 2^53 goes back as a list gave it, in a route and in a body", async () => {
    stored = '[{"id": 3777777777777777777}]';
    const [{ id }] = await call("github.rest.repos.listWebhookDeliveries", { ...where, hook_id: 1 });
    await call("github.rest.repos.getWebhookDelivery", { ...where, hook_id: 1, delivery_id: id });
    expect(sent().url).toBe("/repos/acme/web/hooks/1/deliveries/3777777777777777777");
    await call("github.rest.issues.addSubIssue", { ...where, issue_number: 1, sub_issue_id: id });
    expect(sent().body).toBe('{"sub_issue_id":3777777777777777777}');
  });

  test("a media type chooses the format", async () => {
    const file = { ...where, path: "a.txt", mediaType: { format: "raw" } };
    expect(await call("github.rest.repos.getContent", file)).toBe("plain text");
    await call("github.rest.pulls.get", { ...where, pull_number: 1, mediaType: { format: "diff" } });
    expect(sent()).toMatchObject({
      url: "/repos/acme/web/pulls/1",
      headers: { accept: "application/vnd.github.v3.diff" },
    });
  });

  test("GraphQL variables are sent as variables, whatever their names", async () => {
    stored = { data: { ok: true } };
    const request = { query: "query($query: String!) { ok }", variables: { query: "is:open", baseUrl: "x", first: 5 } };
    expect(await call("github.graphql", request)).toEqual({ ok: true });
    expect(sentBody()).toEqual(request);
  });

  test("null removes a gist's file", async () => {
    await call("github.rest.gists.update", { gist_id: "1", files: { "old.txt": null } });
    expect(sentBody()).toEqual({ files: { "old.txt": null } });
  });

  test("an asset is sent as bytes", async () => {
    const png = Buffer.from("89504e470d0a1a0a00ff", "hex");
    const asset = { ...where, release_id: 1, name: "a.png", data: { base64: png.toString("base64") } };
    await call("github.rest.repos.uploadReleaseAsset", asset);
    expect(sent().headers["content-type"]).toBe("application/octet-stream");
    expect(bytes).toEqual(png);
  });
});

test("Stripe gets an idempotency key, and no other setting", async () => {
  stored = { id: "re_1" };
  await call("stripe.refunds.create", { charge: "ch_1", idempotencyKey: "once" });
  expect(sent()).toMatchObject({ body: "charge=ch_1", headers: { "idempotency-key": "once" } });
  await call("stripe.customers.create", { idempotencyKey: "alone" });
  expect(sent()).toMatchObject({ body: "", headers: { "idempotency-key": "alone" } });
  expect((await server.call("stripe.refunds.create", { apiKey: "other" })).error.code).toBe("invalid_arguments");
});
