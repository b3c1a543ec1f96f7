import { spawn } from "node:child_process";
import { once } from "node:events";
import { CLI, ROOT } from "./cli.js";

const INFO = { name: "sdk2mcp-tests", version: "1.0.0" };

/** Starts the built server on a free loopback port. `said(text)` resolves once stderr holds that text. */
export async function startHttp(args, { env, address = "0" } = {}) {
  const child = spawn(process.execPath, [CLI, "--http", address, ...args], {
    cwd: ROOT,
    env: { ...process.env, ...env },
  });
  let stderr = "";
  child.stderr.on("data", (chunk) => (stderr += chunk));
  const ended = once(child, "close").then(([code]) => code);
  async function said(text) {
    while (!stderr.includes(text)) {
      const gone = await Promise.race([once(child.stderr, "data").then(() => false), ended.then(() => true)]);
      if (gone && !stderr.includes(text)) throw new Error(`The server ended before it said "${text}":\n${stderr}`);
    }
  }
  await said("/mcp");
  const stop = () => (child.kill("SIGTERM"), ended);
  return { url: /http:\/\/\S+\/mcp/.exec(stderr)[0], pid: child.pid, stderr: () => stderr, said, stop };
}

/** The three kinds of client, each connected to the `/mcp` address `url` or to the `/sse` beside it. */
export const HTTP_CLIENTS = {
  async current(url, requestInit, options) {
    const { Client, StreamableHTTPClientTransport } = await import("@modelcontextprotocol/client");
    const client = new Client(INFO, { versionNegotiation: { mode: { pin: "2026-07-28" } }, ...options });
    await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit }));
    return client;
  },
  async older(url, requestInit, options) {
    const { StreamableHTTPClientTransport } = await import("@modelcontextprotocol/sdk/client/streamableHttp.js");
    return olderClient(new StreamableHTTPClientTransport(new URL(url), { requestInit }), options);
  },
  async sse(url, requestInit, options) {
    const { SSEClientTransport } = await import("@modelcontextprotocol/sdk/client/sse.js");
    return olderClient(new SSEClientTransport(new URL("/sse", url), { requestInit }), options);
  },
};

async function olderClient(transport, options) {
  const { Client } = await import("@modelcontextprotocol/sdk/client/index.js");
  const client = new Client(INFO, options);
  await client.connect(transport);
  return client;
}
