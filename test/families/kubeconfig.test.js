import { chmodSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { once } from "node:events";
import { delimiter, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { answering, authorizations, forTest } from "../auth/backend.js";
import { serve } from "../executor/shop.js";
import { startKubernetes } from "../support/kubernetes.js";
import { localCertificate } from "../support/oauth2.js";
import { scratch, writeFiles } from "../support/scratch.js";

const kubeconfig = (server, user, cluster = {}, name = "one") => ({
  "current-context": name,
  clusters: [{ name, cluster: { server, "insecure-skip-tls-verify": true, ...cluster } }],
  users: [{ name, user }],
  contexts: [{ name, context: { cluster: name, user: name } }],
});

async function serveFiles(files, names = ["config"]) {
  const folder = scratch(files);
  if (files.login) chmodSync(join(folder, "login"), 0o755);
  const options = { kubeconfig: names.map((name) => join(folder, name)).join(delimiter) };
  const sdk = { name: "k8s", module: "@kubernetes/client-node", options, allowMutating: true, maxRetries: 0 };
  const { call } = await serve({ sdks: [sdk] });
  return { folder, call, read: () => call("k8s.CoreV1Api.readNamespace", { name: "shop" }) };
}

/** Notes what it was told, and prints the token that is in the file beside it. */
const LOGIN = `#!/bin/sh
here=$(dirname "$0")
echo "$KUBERNETES_EXEC_INFO" >> "$here/runs"
printf '{"kind":"ExecCredential","status":{"token":"%s"}}' "$(cat "$here/$TOKEN_IN")"`;
const EXEC = {
  apiVersion: "client.authentication.k8s.io/v1",
  command: "./login",
  env: [{ name: "TOKEN_IN", value: "token" }],
};

test("a rewritten kubeconfig is read again, and its new current context is not followed", async () => {
  const [cluster, other] = [await forTest(startKubernetes()), await answering(200)];
  const { folder, read } = await serveFiles({ config: kubeconfig(cluster.url, { token: "stale-token" }) });
  expect((await read()).error.code).toBe("auth");
  const elsewhere = kubeconfig(other.url, { token: "other-token" }, {}, "two");
  const renewed = kubeconfig(cluster.url, { token: cluster.token });
  for (const key of ["clusters", "users", "contexts"]) elsewhere[key].push(...renewed[key]);
  writeFiles(folder, { config: elsewhere });
  expect((await read()).data.metadata.name).toBe("shop");
  expect(other.requests).toEqual([]);
});

test("a tokenFile is relative to its kubeconfig, and a refused write is not sent again", async () => {
  const cluster = await forTest(startKubernetes());
  const files = { config: kubeconfig(cluster.url, { tokenFile: "token" }), token: "stale-token\n" };
  const { folder, call, read } = await serveFiles(files);
  expect((await call("k8s.CoreV1Api.deleteNamespace", { name: "shop" })).error.code).toBe("auth");
  expect(authorizations(cluster)).toEqual(["Bearer stale-token"]);
  writeFiles(folder, { token: `${cluster.token}\n` });
  expect((await read()).error).toBeUndefined();
});

test("an exec plugin is told of the cluster, runs once for all clients, and again after a refusal", async () => {
  const cluster = await forTest(startKubernetes());
  const extensions = [{ name: "client.authentication.k8s.io/exec", extension: { audience: "a" } }];
  const config = kubeconfig(cluster.url, { exec: { ...EXEC, provideClusterInfo: true } }, { extensions });
  const { folder, call, read } = await serveFiles({ config, login: LOGIN, token: "local-forbidden-token" });
  const runs = () => readFileSync(join(folder, "runs"), "utf8").trim().split("\n").map(JSON.parse);
  await Promise.all([read(), call("k8s.AppsV1Api.listNamespacedDeployment", { namespace: "shop" })]);
  expect((await read()).error.status).toBe(403);
  const info = { server: cluster.url, "insecure-skip-tls-verify": true, config: { audience: "a" } };
  expect(runs()).toEqual([
    { kind: "ExecCredential", apiVersion: EXEC.apiVersion, spec: { interactive: false, cluster: info } },
  ]);

  const again = await serveFiles({ config, login: LOGIN, token: "stale-token" });
  expect((await again.read()).error.status).toBe(401);
  writeFiles(again.folder, { token: cluster.token });
  expect((await again.read()).error).toBeUndefined();
});

test.each([
  [{ command: "./absent", installHint: "Ask the platform team." }, "was not found. Ask the platform team."],
  [{ interactiveMode: "Always" }, "needs a terminal"],
  [{}, "neither a token"],
])("an exec plugin that gives no credential is an auth error: %j", async (exec, cause) => {
  const api = await answering(200);
  const config = kubeconfig(api.url, { exec: { ...EXEC, ...exec } });
  const { read } = await serveFiles({ config, login: LOGIN, token: "" });
  expect((await read()).error).toMatchObject({ code: "auth", message: expect.stringContaining(cause) });
  expect(api.requests).toEqual([]);
});

test("of several files the first to define a name wins, and empty files and unused entries do no harm", async () => {
  const cluster = await forTest(startKubernetes());
  const files = {
    empty: "",
    "a/users": { users: [{ name: "one", user: { tokenFile: "token" } }], clusters: [{ name: "unused", cluster: {} }] },
    "a/token": cluster.token,
    rest: kubeconfig(cluster.url, { token: "losing-token" }),
    last: { "current-context": "other" },
  };
  const { read } = await serveFiles(files, ["absent", "empty", "a/users", "rest", "last"]);
  expect((await read()).error).toBeUndefined();
});

test("impersonation is whole, and plain HTTP carries no credential unless the cluster is marked insecure", async () => {
  const seen = [];
  const api = createServer((request, response) => {
    seen.push(request.headersDistinct);
    response.setHeader("content-type", "application/json").end("{}");
  });
  await once(api.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => api.close());
  const url = `http://127.0.0.1:${api.address().port}`;
  const user = { token: "some-token", as: "ann", "as-uid": "7", "as-groups": ["dev", "ops"] };
  await (await serveFiles({ config: kubeconfig(url, user) })).read();
  await (await serveFiles({ config: kubeconfig(url, user, { "insecure-skip-tls-verify": false }) })).read();
  expect(seen[0]).toMatchObject({
    "impersonate-user": ["ann"],
    "impersonate-uid": ["7"],
    "impersonate-group": ["dev", "ops"],
  });
  expect(seen[1]).not.toHaveProperty("authorization");
});

test("an exec plugin's certificate is presented, to a cluster whose authority is a relative file", async () => {
  const files = localCertificate();
  const [key, cert] = [files.key, files.cert].map((file) => readFileSync(file, "utf8"));
  const api = createTlsServer({ key, cert, ca: cert, requestCert: true }, (_, response) =>
    response.setHeader("content-type", "application/json").end('{"kind":"Namespace"}'),
  );
  await once(api.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => api.close());
  const cluster = { "insecure-skip-tls-verify": false, "certificate-authority": "ca.pem" };
  const { read } = await serveFiles({
    config: kubeconfig(`https://127.0.0.1:${api.address().port}`, { exec: EXEC }, cluster),
    login: '#!/bin/sh\ncat "$(dirname "$0")/answer"',
    answer: { status: { clientCertificateData: cert, clientKeyData: key } },
    "ca.pem": cert,
  });
  expect(await read()).toEqual({ data: { kind: "Namespace" } });
});
