import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startHttpServer } from "../support/http-server.js";
import { connect } from "../support/mcp-client.js";
import { configFile } from "../support/scratch.js";
import { flood, inTurn, reply } from "./services.js";

const JSON_TYPE = { "content-type": "application/json" };
const ok = reply(200, { id: "fine" });
const unavailable = reply(503, { message: "Down", error: { message: "Down" } });
const badGateway = reply(502, { message: "Lost", error: { message: "Lost" } });
const reset = (_, response) => response.socket.resetAndDestroy();
const halfBody = (_, response) => response.writeHead(200, JSON_TYPE).write('{"id":', () => response.destroy());
const hang = () => {};

const SDKS = {
  github: {
    read: ["github.rest.repos.get", { owner: "a", repo: "b" }],
    write: ["github.rest.issues.create", { owner: "a", repo: "b", title: "Once" }],
  },
  stripe: {
    read: ["stripe.customers.retrieve", { id: "cus_1" }],
    write: ["stripe.customers.create", { email: "once@example.com" }],
  },
};

let handle, service, session;

beforeAll(async () => {
  service = await startHttpServer((request, response) => handle(request, response));
  const shared = { allow_mutating: true, timeout_seconds: 4 };
  const options = { host: "127.0.0.1", port: service.port, protocol: "http", telemetry: false };
  const sdks = [
    { name: "github", module: "octokit", ...shared },
    { module: "stripe", options, ...shared },
  ];
  const args = ["--config", configFile({ sdks })];
  const env = { GITHUB_TOKEN: "local", GITHUB_API_URL: service.url, STRIPE_API_KEY: "sk_test_local" };

  // Building a catalog takes more heap than serving it.
  const builder = await connect(args, { env });
  await builder.call("search_operations", { query: "" });
  await builder.close();
  const NODE_OPTIONS = `${process.env.NODE_OPTIONS} --max-old-space-size=128`;
  session = await connect(args, { env: { ...env, NODE_OPTIONS } });
});
afterAll(() => Promise.all([session?.close(), service?.close()]));

describe.each(Object.entries(SDKS))("%s, with a heap of 128 MB", (_, { read, write }) => {
  const meet = (request, ...faults) => {
    handle = inTurn(...faults, ok);
    service.requests.length = 0;
    return session.call(...request);
  };
  /** Requests with one idempotency key are one write. */
  const writes = () => new Set(service.requests.map((request) => request.headers["idempotency-key"] ?? request)).size;

  test("a read outlasts a 503 and a reset", async () => {
    expect(await meet(read, unavailable, reset)).toEqual({ data: { id: "fine" } });
  });

  test("a read whose body breaks off is made again", async () => {
    expect(await meet(read, halfBody)).toEqual({ data: { id: "fine" } });
  });

  test.each([
    ["a 503", [unavailable], "sdk_error"],
    ["a 502", [badGateway], "outcome_unknown"],
    ["resets", [reset, reset], "outcome_unknown"],
    ["half a reply", [halfBody], "outcome_unknown"],
    ["a hang", [hang], "outcome_unknown"],
  ])("a write that meets %s is not repeated", async (_, faults, code) => {
    const { error } = await meet(write, ...faults);
    expect(error).toMatchObject({ code, hint: expect.stringContaining("Check with a read") });
    expect(writes()).toBe(1);
  });

  test("a 200 MB body is abandoned, and the server goes on", async () => {
    const body = flood(200, JSON_TYPE);
    expect((await meet(read, body)).error.hint).toContain("max_body_mb");
    expect(await body.taken).toBeLessThan(64);
    expect(await meet(read)).toEqual({ data: { id: "fine" } });
  });
});
