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
    expect((data.items ?? data).map(({ metadata }) => metadata.name)).toEqual(["default", "kube-system", "shop"]);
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
