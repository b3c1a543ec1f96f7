import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { serve } from "../executor/shop.js";
import { startKubernetes } from "../support/kubernetes.js";
import { connect } from "../support/mcp-client.js";
import { configFile } from "../support/scratch.js";

const SDK = { name: "kubernetes", module: "@kubernetes/client-node" };
let cluster;
beforeAll(async () => void (cluster = await startKubernetes()));
afterAll(() => cluster?.close());

async function failure(options) {
  const server = await serve({ sdks: [{ ...SDK, options }] });
  return (await server.call("kubernetes.CoreV1Api.readNamespace", { name: "none" })).error;
}

test("an operation's snake_case id works as a tool name, through a kubeconfig file", async () => {
  const session = await connect(["--config", configFile({ sdks: [SDK] })], { env: cluster.env });
  onTestFinished(() => session.close());
  for (const name of ["kubernetes.CoreV1Api.list_namespace", "kubernetes.core_v1_api.list_namespace"]) {
    const { data } = await session.call(name);
    expect(data.map(({ metadata }) => metadata.name)).toEqual(["default", "kube-system", "shop"]);
  }
});

test("reports the API server's own message", async () => {
  const error = await failure({ kubeconfig: cluster.env.KUBECONFIG });
  expect(error).toMatchObject({ code: "not_found", status: 404, message: 'namespaces "none" not found' });
});

test("uses the chosen context", async () => {
  const error = await failure({ kubeconfig: cluster.env.KUBECONFIG, context: "forbidden" });
  expect(error).toMatchObject({ code: "auth", status: 403, hint: expect.stringContaining("context forbidden") });
});

test("a mistyped context or option never falls back to the current context", async () => {
  const kubeconfig = cluster.env.KUBECONFIG;
  expect((await failure({ kubeconfig, context: "prod" })).message).toMatch(/no context named "prod".*admin/);
  expect((await failure({ kubeconfig, contxt: "forbidden" })).message).toContain('not "contxt"');
});

test("says what to set when there is no kubeconfig", async () => {
  expect(await failure({})).toMatchObject({ code: "auth", message: expect.stringContaining("Set KUBECONFIG") });
});

test("a patch gets the content type that fits its body", async () => {
  const server = await serve({ sdks: [{ ...SDK, options: { kubeconfig: cluster.kubeconfig }, allowMutating: true }] });
  const target = { namespace: "shop", name: "settings" };
  const patch = (args) => server.call("kubernetes.CoreV1Api.patchNamespacedConfigMap", { ...target, ...args });
  const sentAs = () => cluster.requests.at(-1).headers["content-type"];
  expect((await patch({ body: { data: { currency: "GBP" } } })).data.data).toEqual({ currency: "GBP" });
  expect(sentAs()).toBe("application/strategic-merge-patch+json");
  const steps = [{ op: "replace", path: "/data/currency", value: "CHF" }];
  expect((await patch({ body: steps })).data.data).toEqual({ currency: "CHF" });
  await patch({ body: { kind: "ConfigMap" }, fieldManager: "me", force: true });
  expect(sentAs()).toBe("application/apply-patch+yaml");
  const custom = { ...target, group: "shop.test", version: "v1", plural: "carts", body: { spec: {} } };
  await server.call("kubernetes.CustomObjectsApi.patchNamespacedCustomObject", custom);
  expect(sentAs()).toBe("application/merge-patch+json");
});
