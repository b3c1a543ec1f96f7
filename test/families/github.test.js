import { afterEach, expect, onTestFinished, test, vi } from "vitest";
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
