// Two replicas behind nginx, with Redis, all on loopback. Needs nginx and redis-server on the PATH.
import "../test/support/sandbox.js";
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { HTTP_CLIENTS, startHttp } from "../test/support/http-mcp.js";
import { freePort, sendJson, startHttpServer } from "../test/support/http-server.js";
import { configFile, removeScratch, scratch } from "../test/support/scratch.js";

const TOKEN = "replicas-bearer-token";
const ISSUES = Array.from({ length: 25 }, (_, index) => ({ number: index + 1 }));
const WHERE = { owner: "octocat", repo: "hello" };
const LIMIT = 10;
const [CALLERS, CALLS_EACH] = [20, 30];
const cleanUp = [removeScratch];

async function startProgram(command, args, port) {
  const child = spawn(command, args, {
    stdio: ["ignore", "ignore", "inherit"],
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
  });
  await once(child, "spawn").catch(() => assert.fail(`${command} is not installed.`));
  const ended = once(child, "close");
  const stop = () => (child.kill("SIGTERM"), ended);
  cleanUp.push(stop);
  for (let attempt = 0; attempt < 200; attempt++, await sleep(25)) {
    const socket = connect(port, "127.0.0.1");
    const open = await once(socket, "connect").catch(() => false);
    socket.destroy();
    if (open) return { stop };
  }
  assert.fail(`${command} did not start.`);
}

async function caller(url) {
  const client = await HTTP_CLIENTS.current(url, { headers: { authorization: `Bearer ${TOKEN}` } });
  cleanUp.push(() => client.close());
  return async (name, input) =>
    (await client.callTool({ name, arguments: { ...WHERE, ...input } }, { timeout: 120_000 })).structuredContent;
}

/** As much of GitHub as is needed: a paged list, a repository, and a slow write. */
async function github({ method, url }, response) {
  const { pathname, searchParams } = new URL(url, "http://127.0.0.1");
  if (method === "POST") await sleep(40);
  if (method === "POST" || !pathname.endsWith("/issues")) return sendJson(response, 200, { id: 1 });
  const page = Number(searchParams.get("page") ?? 1);
  if (page * 10 < ISSUES.length)
    response.setHeader("link", `<http://127.0.0.1${pathname}?page=${page + 1}>; rel="next"`);
  sendJson(response, 200, ISSUES.slice((page - 1) * 10, page * 10));
}

async function main() {
  const backend = await startHttpServer(github);
  cleanUp.push(backend.close);
  const [redisPort, nginxPort] = [await freePort(), await freePort()];
  const redis = await startProgram(
    "redis-server",
    ["--bind", "127.0.0.1", "--port", redisPort, "--save", "", "--dir", scratch()],
    redisPort,
  );

  const sdk = { module: "octokit", options: { baseUrl: backend.url } };
  const sdks = [
    { ...sdk, name: "github", allow_mutating: true },
    { ...sdk, name: "limited", rate_limit: { per_hour: LIMIT } },
  ];
  const shared = {
    SDK2MCP_TOKEN: TOKEN,
    SDK2MCP_CURSOR_KEY: "replicas-shared-cursor-key-0123456789",
    SDK2MCP_REDIS_URL: `redis://127.0.0.1:${redisPort}`,
  };
  // A cache each, or they would share the cursor key that is kept in it.
  const start = () =>
    startHttp(["--config", configFile({ sdks })], { env: { ...shared, SDK2MCP_CACHE_DIR: scratch() } });
  const replicas = await Promise.all([start(), start()]);
  cleanUp.push(...replicas.map(({ stop }) => stop));
  const [first, second] = await Promise.all(replicas.map(({ url }) => caller(url)));

  const ports = { 8080: nginxPort, 8081: new URL(replicas[0].url).port, 8082: new URL(replicas[1].url).port };
  const conf = readFileSync(new URL("nginx.conf", import.meta.url), "utf8").replace(
    /\b808[012]\b/g,
    (port) => ports[port],
  );
  const prefix = scratch({ "nginx.conf": conf });
  chmodSync(prefix, 0o755);
  await startProgram("nginx", ["-p", prefix, "-c", join(prefix, "nginx.conf")], nginxPort);
  const balanced = await caller(`http://127.0.0.1:${nginxPort}/mcp`);

  const head = await first("github.rest.issues.listForRepo", { _limit: 13 });
  const tail = await second("github.rest.issues.listForRepo", { _cursor: head.page.nextCursor });
  assert.deepEqual([...head.data, ...tail.data], ISSUES);
  console.log("ok: a cursor from one replica continues on the other");

  const answers = await Promise.all(Array.from({ length: LIMIT * 3 }, () => balanced("limited.rest.repos.get")));
  assert.equal(answers.filter(({ data }) => data).length, LIMIT);
  for (const call of [first, second]) assert.equal((await call("limited.rest.repos.get")).error?.code, "rate_limited");
  console.log(`ok: a limit of ${LIMIT} lets ${LIMIT} of ${answers.length} calls through, across both`);

  backend.requests.length = 0;
  const results = [];
  const load = Array.from({ length: CALLERS }, async (_, one) => {
    for (let turn = 0; turn < CALLS_EACH; turn++) {
      results.push(
        await balanced("github.rest.issues.create", { title: `${one}-${turn}` }).catch((error) => ({
          error: error.message,
        })),
      );
    }
  });
  while (results.length < (CALLERS * CALLS_EACH) / 4) await sleep(5);
  assert.equal(await replicas[0].stop(), 0);
  await Promise.all(load);
  assert.equal(
    results.find(({ error }) => error),
    undefined,
  );
  assert.deepEqual(
    [backend.requests.length, new Set(backend.requests.map(({ body }) => body)).size],
    [results.length, results.length],
  );
  console.log(`ok: with one replica stopped under load, each of ${results.length} writes is answered and arrives once`);

  await redis.stop();
  await replicas[1].said("Redis is unreachable");
  const alone = [];
  for (let turn = 0; turn < LIMIT * 2; turn++) alone.push(await balanced("limited.rest.repos.get"));
  assert.equal(alone.filter(({ data }) => data).length, LIMIT);
  console.log("ok: with Redis down, a replica serves on and counts by itself");
}

try {
  await main();
} finally {
  for (const step of cleanUp.reverse()) await step();
}
