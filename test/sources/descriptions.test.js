// What every kind of API description shares, shown here with GraphQL.
import { truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { createServer, loadConfig } from "../../dist/index.js";
import { runCli } from "../support/cli.js";
import { startYoga } from "../support/graphql.js";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { configFile, scratch } from "../support/scratch.js";

const SDL = "type Query { ping: String } type Mutation { ring: String }";
const TOKEN = "token-of-the-shop";

async function started(starting) {
  const server = await starting;
  onTestFinished(() => server.close());
  return server;
}
const yoga = (before) => started(startYoga(SDL, { Query: { ping: () => "pong" } }, { before }));
const schemaFile = (text = SDL) => join(scratch({ "shop.graphql": text }), "shop.graphql");

/** One start: what `use` gives, and what was logged. */
async function session(sdk, use, cacheDir = scratch()) {
  const logged = [];
  const note = (line) => void logged.push(line);
  const log = { debug() {}, info: note, warn: note, error: note };
  const server = await createServer({ sdks: [{ name: "shop", maxRetries: 0, ...sdk }], cacheDir, log });
  const result = await use(server).finally(() => server.close());
  return { result, log: logged.join("\n") };
}
const ping = (server) => server.call("shop.query.ping");
const ids = async (server) => (await server.list()).map(({ id }) => id);

afterEach(() => vi.unstubAllEnvs());

describe("the config", () => {
  test.each([
    [{ name: "a" }, "module: is missing"],
    [{ module: "a", graphql: "https://a.example" }, "graphql: cannot stand beside module"],
    [{ graphql: "shop.example/graphql" }, "graphql: expected a URL that starts with https://"],
    [{ openapi: "ftp://a.example/a.json" }, "openapi: expected a file, or a URL"],
    [{ openapi: "a.json", schema: "a.graphql" }, "schema: goes with graphql, not with openapi"],
    [{ module: "a", base_url: "https://a.example" }, "base_url: goes with openapi or graphql, not with module"],
    [{ openapi: "a.json", headers: { "X-A": "a\nb: c" } }, "expected one line"],
    [{ openapi: "a.json", headers: { "X A": "a" } }, "is not a header's name"],
  ])("refuses %j", async (sdk, message) => {
    await expect(loadConfig(configFile({ sdks: [sdk] }))).rejects.toThrow(message);
  });

  test("names a description by its file or its host, and finds a file beside itself", async () => {
    const file = configFile({
      sdks: [
        { openapi: "specs/boat-yard.openapi.yaml" },
        { graphql: "https://api.shop.example/graphql" },
        { openapi: "http://localhost:1/openapi.json" },
        { openapi: "https://acme.github.io/openapi.json" },
      ],
    });
    const { sdks } = await loadConfig(file);
    expect(sdks.map(({ name }) => name)).toEqual(["boat_yard", "shop", "api", "acme_github"]);
    expect(sdks[0].openapi).toBe(join(file, "../specs/boat-yard.openapi.yaml"));
  });

  test("that was loaded can be served, from any folder", async () => {
    const { endpoint } = await yoga();
    const folder = scratch({
      "shop.graphql": SDL,
      "sdks.yaml": { sdks: [{ name: "shop", graphql: endpoint, schema: "shop.graphql" }] },
    });
    const server = await started(createServer(await loadConfig(join(folder, "sdks.yaml"))));
    expect(await ping(server)).toEqual({ data: "pong" });
  });
});

describe("reading", () => {
  const failure = async (sdk) => (await session(sdk, ping)).result.error.message;

  test("says when an address gives an HTML page", async () => {
    const { url } = await started(startHttpServer((_, response) => response.end("\n<!DOCTYPE html><html></html>")));
    expect(await failure({ graphql: `${url}/?key=abcdef` })).toContain(
      `Cannot read ${url}/: it is an HTML page, not a GraphQL answer`,
    );
    expect(await failure({ graphql: url, schema: `${url}/docs` })).toContain(
      "it is an HTML page, not an API description",
    );
  });

  test("says when introspection is off, or needs a credential", async () => {
    const { url } = await started(
      startHttpServer(({ url: path }, response) =>
        sendJson(response, Number(path.slice(1)), { errors: [{ message: "Not for you" }] }),
      ),
    );
    for (const status of [200, 400])
      expect(await failure({ graphql: `${url}/${status}` })).toMatch(/Not for you.*under the key schema/);
    expect(await failure({ graphql: `${url}/401` })).toContain("set SHOP_TOKEN");
  });

  test("refuses a file that is missing or too large, and a download that unpacks to too much", async () => {
    const [file, graphql] = [schemaFile(), "http://127.0.0.1:1"];
    expect(await failure({ graphql, schema: `${file}x` })).toContain("no such file");
    truncateSync(file, 129_000_000);
    expect(await failure({ graphql, schema: file })).toContain("at most 128 MB");
    const packed = Buffer.concat(Array(130).fill(gzipSync(Buffer.alloc(1_000_000, " "))));
    const { url } = await started(
      startHttpServer((_, response) => response.writeHead(200, { "content-encoding": "gzip" }).end(packed)),
    );
    expect(await failure({ graphql, schema: url })).toContain("at most 128 MB");
  });
});

describe("the cache", () => {
  test("serves a file until its content changes", async () => {
    const [schema, cache] = [schemaFile(), scratch()];
    const start = () => session({ graphql: "http://127.0.0.1:1", schema }, ids, cache);
    expect((await start()).log).toContain("Reading");
    expect((await start()).log).toBe("");
    utimesSync(schema, 1, 1);
    expect(await start()).toEqual({ result: ["shop.query.ping"], log: "" });
    writeFileSync(schema, SDL.replace("ping", "pong"));
    utimesSync(schema, 1, 1);
    expect((await start()).result).toEqual(["shop.query.pong"]);
  });

  test("serves a URL at once, checks it in the background, and stands in when it is down", async () => {
    let [text, gate] = [SDL, undefined];
    const host = await started(
      startHttpServer(async ({ headers }, response) => {
        await gate;
        const etag = `"${text.length}"`;
        if (headers["if-none-match"] === etag) response.writeHead(304).end();
        else response.writeHead(200, { etag }).end(text);
      }),
    );
    const cache = scratch();
    const start = (use = ids) => session({ graphql: "http://127.0.0.1:1", schema: host.url }, use, cache);
    await start();
    expect((await start()).log).toBe("");
    expect(host.requests.map(({ headers }) => "if-none-match" in headers)).toEqual([false, true]);

    let open;
    [text, gate] = [SDL.replace("ping", "status"), new Promise((resolve) => (open = resolve))];
    const stale = await start((server) => ids(server).finally(open));
    expect(stale).toEqual({ result: ["shop.query.ping"], log: expect.stringContaining("has changed") });
    text = "<html>Down for maintenance</html>";
    expect(await start()).toEqual({
      result: ["shop.query.status"],
      log: expect.stringContaining("served from the cache"),
    });
    await host.close();
    expect((await start()).result).toEqual(["shop.query.status"]);
  });
});

describe("credentials", () => {
  const sentBy = ({ requests }) => requests.map(({ headers }) => [headers.authorization, headers["x-tenant"]]);

  test("go to the endpoint with its headers, and not to the host of its schema", async () => {
    vi.stubEnv("SHOP_API_KEY", TOKEN);
    const [service, host] = [await yoga(), await started(startHttpServer((_, response) => response.end(SDL)))];
    await session({ graphql: service.endpoint, schema: host.url, headers: { "X-Tenant": 7 } }, ping);
    expect([sentBy(service), sentBy(host)]).toEqual([[[`Bearer ${TOKEN}`, "7"]], [[undefined, undefined]]]);
  });

  test("follow a redirect within the origin, and none that leaves it or comes back", async () => {
    vi.stubEnv("SHOP_TOKEN", TOKEN);
    const service = await yoga(({ url }, response) => {
      const location = { "/old": "/away", "/away": other.url }[url];
      return location && response.writeHead(307, { location }).end();
    });
    const other = await started(
      startHttpServer((_, response) => response.writeHead(308, { location: service.endpoint }).end()),
    );
    const { result } = await session(
      { graphql: `${service.url}/old`, schema: schemaFile(), headers: { "X-Tenant": "a" } },
      ping,
    );
    expect(result).toEqual({ data: "pong" });
    const [signed, bare] = [
      [`Bearer ${TOKEN}`, "a"],
      [undefined, undefined],
    ];
    expect([sentBy(service), sentBy(other)]).toEqual([[signed, signed, bare], [bare]]);
  });

  test("a pair is basic authentication, and what is sent is redacted", async () => {
    vi.stubEnv("SHOP_USERNAME", "ann");
    vi.stubEnv("SHOP_PASSWORD", "a-long-password");
    const service = await yoga(
      ({ headers }, response) => !sendJson(response, 200, { data: { ping: headers.authorization.slice(6) } }),
    );
    expect((await session({ graphql: service.endpoint, schema: schemaFile() }, ping)).result).toEqual({
      data: "***REDACTED***",
    });
    expect(sentBy(service)).toEqual([[`Basic ${btoa("ann:a-long-password")}`, undefined]]);
  });

  test("an OAuth 2 token that is refused is renewed, and the read made again", async () => {
    const issuer = await started(
      startHttpServer((_, response) =>
        sendJson(response, 200, { access_token: `issued-token-${issuer.requests.length}` }),
      ),
    );
    const service = await yoga(
      ({ headers }, response) => headers.authorization.endsWith("1") && response.writeHead(401).end(),
    );
    const auth = { plugin: "oauth2", token_url: issuer.url, client_id: "id", client_secret: "a-client-secret" };
    expect((await session({ graphql: service.endpoint, schema: schemaFile(), auth }, ping)).result).toEqual({
      data: "pong",
    });
    expect(sentBy(service).map(([sent]) => sent)).toEqual(["Bearer issued-token-1", "Bearer issued-token-2"]);
  });
});

describe("introspection", () => {
  test("is held to allowed_hosts, also after a redirect", async () => {
    vi.stubEnv("SHOP_TOKEN", TOKEN);
    const service = await yoga();
    const moved = await yoga((_, response) => response.writeHead(307, { location: service.endpoint }).end());
    const allowedHosts = [new URL(moved.url).host];
    for (const { endpoint } of [service, moved]) {
      const { result } = await session({ graphql: endpoint, allowedHosts }, ping);
      expect(result.error.message).toContain(`${new URL(service.url).host} is not among allowed_hosts`);
    }
    expect(service.requests).toEqual([]);
    expect((await session({ graphql: service.endpoint, allowedHosts: ["127.0.0.1"] }, ping)).result.data).toBe("pong");
  });

  test("that is turned down leaves the cache standing, with a warning", async () => {
    let isGone = false;
    const service = await yoga((_, response) => isGone && response.writeHead(404).end());
    const cacheDir = scratch();
    await session({ graphql: service.endpoint }, ids, cacheDir);
    isGone = true;
    const warned = [];
    const log = { debug() {}, info() {}, warn: (line) => warned.push(line), error() {} };
    const server = await started(createServer({ sdks: [{ name: "shop", graphql: service.endpoint }], cacheDir, log }));
    expect(await ids(server)).toEqual(["shop.query.ping"]);
    await vi.waitFor(() => expect(warned.join()).toMatch(/served from the cache.*404/), 5000);
  });
});

test("a description given as a package is not looked for in the registry", async () => {
  const { code, stderr } = await runCli(["list", "--sdk", "yard.yaml", "--no-install"], {
    cwd: scratch({ "yard.yaml": "openapi: 3.0" }),
  });
  expect(code).not.toBe(0);
  expect(stderr).toContain("yard.yaml is not a package. Put --openapi before");
});

describe("a request", () => {
  test("is held to allowed_hosts", async () => {
    const service = await yoga();
    const { result } = await session(
      { graphql: service.endpoint, schema: schemaFile(), allowedHosts: ["shop.example"] },
      ping,
    );
    expect(result.error.code).toBe("denied");
    expect(service.requests).toEqual([]);
  });

  test("that writes is not turned into a GET by a redirect", async () => {
    const service = await yoga((_, response) => response.writeHead(302, { location: "/login" }).end());
    const ring = (server) => server.call("shop.mutation.ring");
    const { result } = await session({ graphql: service.endpoint, schema: schemaFile(), allowMutating: true }, ring);
    expect(result.error.message).toContain(`redirected to ${service.url}/login`);
    expect(service.requests).toHaveLength(1);
  });

  test("keeps every digit of a large integer", async () => {
    const body = '{"data":{"ping":[9007199254740993,9007199254740991,0.12345678901234568,"a:12345678901234567"]}}';
    const service = await yoga((_, response) =>
      response.writeHead(200, { "content-type": "application/json" }).end(body),
    );
    const { result } = await session({ graphql: service.endpoint, schema: schemaFile() }, ping);
    expect(result.data).toEqual(["9007199254740993", 9007199254740991, 0.12345678901234568, "a:12345678901234567"]);
  });
});

test("prepare, doctor and init work as for a package", async () => {
  const service = await yoga();
  const run = (...args) => runCli([...args, "--graphql", service.endpoint], { env: { API_TOKEN: TOKEN } });
  expect((await run("prepare")).stdout).toMatch(/api +1 operations permitted/);
  const { stdout, code } = await run("doctor");
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /description +http:.*\(GraphQL\)\n +credential +API_TOKEN\n +on the wire +sends a bearer token to 127/,
  );
  expect(service.posted()).toEqual([]);
  expect((await run("doctor", "--live")).stdout).toContain("api.query.ping was answered");

  const { args, env } = JSON.parse((await run("init", "cursor", "--openapi", "yard.yaml")).stdout).mcpServers.sdk2mcp;
  expect(args.slice(2)).toEqual(["--openapi", join(process.cwd(), "yard.yaml"), "--graphql", service.endpoint]);
  expect(env.API_TOKEN).toBe("${env:API_TOKEN}");
});
