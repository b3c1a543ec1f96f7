// A bare JSON-RPC client, so that a client library's own time is in no figure.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

const HANDSHAKE = { protocolVersion: "2025-11-25", capabilities: {}, clientInfo: { name: "bench", version: "1" } };

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Runs each of `works` in turn, `rounds` times, so that a slow moment of the machine falls on all. Gives their results. */
export async function alternating(rounds, works) {
  const results = Object.fromEntries(Object.keys(works).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, work] of Object.entries(works)) results[name].push(await work());
  }
  return results;
}

export function start({ args, env, cwd }) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, ...env } });
  let stderr = "";
  child.stderr.on("data", (chunk) => (stderr += chunk));
  const ended = once(child, "close");
  return {
    child,
    ended,
    stderr: () => stderr,
    megabytes: () => Number(execFileSync("ps", ["-o", "rss=", "-p", String(child.pid)])) / 1024,
    stop: () => (child.kill("SIGKILL"), ended),
  };
}

/** Spawns a server and shakes hands. `since()` is the time since the spawn. */
export async function stdio(server) {
  const began = performance.now();
  const running = start(server);
  const waiting = new Map();
  let last = 0;
  createInterface(running.child.stdout).on("line", (line) => {
    const message = line.startsWith("{") ? JSON.parse(line) : {};
    waiting.get(message.id)?.resolve(message);
    waiting.delete(message.id);
  });
  void running.ended.then(() =>
    waiting.forEach(({ reject }) => reject(new Error(`The server ended:\n${running.stderr()}`))),
  );
  const send = (message) => running.child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
  async function request(method, params = {}) {
    send({ id: ++last, method, params });
    const { result, error } = await new Promise((resolve, reject) => waiting.set(last, { resolve, reject }));
    if (error || result.isError) throw new Error(`${method} failed: ${JSON.stringify(error ?? result)}`);
    return result;
  }
  await request("initialize", HANDSHAKE);
  send({ method: "notifications/initialized" });
  return {
    ...running,
    request,
    call: (name, input) => request("tools/call", { name, arguments: input }),
    since: () => performance.now() - began,
  };
}
