import { generateKeyPairSync, verify } from "node:crypto";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { authorizations, setEnv } from "../auth/backend.js";
import { serve } from "../executor/shop.js";
import { sendJson, startHttpServer } from "../support/http-server.js";

afterEach(() => vi.unstubAllEnvs());

async function serveGitHub(handle) {
  const api = await startHttpServer(handle);
  onTestFinished(() => api.close());
  vi.stubEnv("GITHUB_API_URL", `${api.url}/`);
  const server = await serve({ sdks: [{ name: "github", module: "octokit", allowMutating: true }] });
  return {
    api,
    whoAmI: () => server.call("github.rest.users.getAuthenticated"),
    write: () => server.call("github.rest.issues.create", { owner: "a", repo: "b", title: "c" }),
  };
}

test("falls back to GH_TOKEN", async () => {
  vi.stubEnv("GITHUB_TOKEN", "");
  vi.stubEnv("GH_TOKEN", "second-choice");
  const { api, whoAmI } = await serveGitHub((_, response) => sendJson(response, 200, { login: "octocat" }));
  expect(await whoAmI()).toEqual({ data: { login: "octocat" } });
  expect(api.requests).toMatchObject([{ url: "/user", headers: { authorization: "token second-choice" } }]);
});

test("is anonymous with no token, and says what to set when that is not enough", async () => {
  const { api, whoAmI } = await serveGitHub((_, response) =>
    sendJson(response, 401, { message: "Requires authentication" }),
  );
  expect((await whoAmI()).error).toMatchObject({ code: "auth", hint: expect.stringContaining("GITHUB_TOKEN") });
  expect(api.requests[0].headers.authorization).toBeUndefined();
});

test("sends a failing write once", async () => {
  const { api, write } = await serveGitHub((_, response) => sendJson(response, 500, { message: "Oops" }));
  expect((await write()).error).toMatchObject({ code: "sdk_error", status: 500, message: "Oops" });
  expect(api.requests).toHaveLength(1);
});

test("a write whose reply is lost has an unknown outcome", async () => {
  const { write } = await serveGitHub((_, response) => response.destroy());
  expect((await write()).error.code).toBe("outcome_unknown");
});

test("a secondary rate limit with no time gets one request, and a minute's wait", async () => {
  const message = "You have exceeded a secondary rate limit.";
  const { api, whoAmI } = await serveGitHub((_, response) => sendJson(response, 403, { message }));
  expect((await whoAmI()).error).toMatchObject({ code: "rate_limited", retryAfterSeconds: 60 });
  expect(api.requests).toHaveLength(1);
});

test("GH_HOST names an Enterprise Server, which has its own token", async () => {
  const { api, whoAmI } = await serveGitHub((_, response) => sendJson(response, 200, {}));
  setEnv({ GITHUB_API_URL: "", GH_HOST: api.url, GH_TOKEN: "for-dot-com", GH_ENTERPRISE_TOKEN: "for-the-server" });
  await whoAmI();
  expect(api.requests).toMatchObject([{ url: "/api/v3/user", headers: { authorization: "token for-the-server" } }]);
});

test("an app signs in, and again when its token is refused or about to expire", async () => {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  let [issued, revoked] = [0, undefined];
  const { api, whoAmI } = await serveGitHub(({ url, headers: { authorization } }, response) => {
    if (url !== "/app/installations/34/access_tokens")
      return sendJson(response, authorization === revoked ? 401 : 200, { sent: authorization });
    const expires_at = new Date(Date.now() + 3_600_000).toISOString();
    return sendJson(response, 201, { token: `installation-${++issued}`, expires_at });
  });
  const pem = privateKey.export({ type: "pkcs1", format: "pem" });
  setEnv({ GITHUB_APP_ID: "12", GITHUB_APP_PRIVATE_KEY: pem.replaceAll("\n", "\\n") });
  expect((await whoAmI()).error.message).toContain("Set GITHUB_APP_INSTALLATION_ID");
  setEnv({ GITHUB_APP_INSTALLATION_ID: "34" });
  expect(JSON.stringify(await Promise.all([whoAmI(), whoAmI()]))).not.toContain("installation-1");
  const [head, claims, signature] = authorizations(api)[0].replace("Bearer ", "").split(".");
  expect(verify("sha256", `${head}.${claims}`, publicKey, Buffer.from(signature, "base64url"))).toBe(true);
  expect(JSON.parse(Buffer.from(claims, "base64url")).iss).toBe(12);

  revoked = "token installation-1";
  expect((await whoAmI()).error).toBeUndefined();
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 3_570_000 });
  onTestFinished(() => vi.useRealTimers());
  await whoAmI();
  const tokens = authorizations(api).filter((one) => one.startsWith("token"));
  expect(tokens).toEqual([1, 1, 1, 2, 3].map((number) => `token installation-${number}`));
});
