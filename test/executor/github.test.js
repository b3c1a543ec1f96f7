import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startGitHub } from "../support/emulators.js";
import { CLIENT_PACKAGES, connect } from "../support/mcp-client.js";
import { configFile } from "../support/scratch.js";

const config = (extra) => ["--config", configFile({ sdks: [{ name: "github", module: "octokit", ...extra }] })];

describe.each(CLIENT_PACKAGES)("GitHub through %s", (clientPackage) => {
  const where = { owner: "octocat", repo: "hello" };
  let github, session;
  const read = (method, args) => session.call("call_read", { operation: `github.rest.${method}`, arguments: args });

  beforeAll(async () => {
    github = await startGitHub();
    session = await connect(config(), { env: github.env, clientPackage });
  });
  afterAll(() => Promise.all([session?.close(), github?.close()]));

  test("search finds the operation that lists a repository's issues", async () => {
    const { data } = await session.call("search_operations", { query: "list issues for a repository" });
    expect(data.find(({ id }) => id === "github.rest.issues.listForRepo")).toMatchObject({
      effect: "read",
      signature: expect.stringContaining("owner: string"),
    });
    expect(data.every(({ effect }) => effect === "read")).toBe(true);
  });

  test("describe shows what is required", async () => {
    const { data } = await session.call("describe_operation", { operation: "github.rest.issues.get" });
    expect(data.inputSchema.required.toSorted()).toEqual(["issue_number", "owner", "repo"]);
  });

  test('takes "2" as a number, sends the token and returns the payload', async () => {
    const { data } = await read("issues.get", { ...where, issue_number: "2" });
    expect(data).toMatchObject({ number: 2, title: "Add a dark theme" });
    expect(github.requests.at(-1).headers.authorization).toBe(`token ${github.token}`);
  });

  test("an issue that does not exist is not_found", async () => {
    const { error } = await read("issues.get", { ...where, issue_number: 99 });
    expect(error).toMatchObject({ code: "not_found", status: 404, message: "Not Found" });
  });

  test("sends nothing for a missing argument, or one that would change the request", async () => {
    const before = github.requests.length;
    expect((await read("issues.get", where)).error.message).toContain("issue_number: required");
    expect((await read("repos.get", { ...where, method: "DELETE" })).error.code).toBe("invalid_arguments");
    expect(github.requests).toHaveLength(before);
  });

  test("a write is denied, and works with allow_mutating through call_write alone", async () => {
    const request = { operation: "github.rest.issues.create", arguments: { ...where, title: "New" } };
    const { error } = await session.call("call_write", request);
    expect(error).toMatchObject({ code: "denied", hint: expect.stringContaining("allow_mutating") });

    const writer = await connect(config({ allow_mutating: true }), { env: github.env, clientPackage });
    onTestFinished(() => writer.close());
    expect((await writer.call("call_read", request)).error.code).toBe("denied");
    expect((await writer.call("call_write", request)).data).toMatchObject({ number: 4, title: "New" });
    expect(github.requests.filter(({ method }) => method === "POST")).toHaveLength(1);
  });
});
