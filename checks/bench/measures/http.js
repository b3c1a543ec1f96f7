import { once } from "node:events";
import { Agent, request } from "node:http";
import { text } from "node:stream/consumers";
import { alternating, median, start, timed } from "../driver.js";
import { READ, warm } from "../servers.js";

const CALLERS = 50;
const [ROUNDS, CALLS_A_ROUND] = [200, 500];
const ENVELOPE = {
  "io.modelcontextprotocol/protocolVersion": "2026-07-28",
  "io.modelcontextprotocol/clientInfo": { name: "checks/bench", version: "1" },
  "io.modelcontextprotocol/clientCapabilities": {},
};

/** 100,000 reads from 50 callers at once, after 2,000 to warm up. */
export async function http({ servers }, report) {
  await warm(servers.ours);
  const [ours, baseline] = await Promise.all(
    ["ours", "baseline"].map((name) => underLoad(servers[name], ...READ[name])),
  );
  await alternating(4, { ours: ours.round, baseline: baseline.round });
  const runs = await alternating(ROUNDS, { ours: ours.round, baseline: baseline.round });
  await Promise.all([ours.stop(), baseline.stop()]);

  const rate = (name) => median(runs[name].map(({ perSecond }) => perSecond));
  report.ratio(`HTTP throughput, ${CALLERS} callers`, rate("ours"), rate("baseline"), "calls/s", { least: 0.9 });
  report.amount("Failed calls, on either server", ours.failures() + baseline.failures(), "calls", 0);
  const memory = (rounds) => median(rounds.map(({ megabytes }) => megabytes));
  report.ratio(
    "Memory in the second 50,000 calls, against the first",
    memory(runs.ours.slice(ROUNDS / 2)),
    memory(runs.ours.slice(0, ROUNDS / 2)),
    "MB",
    { most: 1.1 },
  );
}

async function underLoad(server, name, input) {
  const running = start({ ...server, args: [...server.args, "--http", "0"] });
  while (!running.stderr().includes("/mcp")) await once(running.child.stderr, "data");
  const [url] = /http:\S+\/mcp/.exec(running.stderr());
  const body = JSON.stringify({
    jsonrpc: "2.0",
    id: 1,
    method: "tools/call",
    params: { name, arguments: input, _meta: ENVELOPE },
  });
  const headers = {
    "content-type": "application/json",
    accept: "application/json, text/event-stream",
    "mcp-protocol-version": "2026-07-28",
    "mcp-method": "tools/call",
    "mcp-name": name,
  };
  let failures = 0;

  async function round() {
    const agent = new Agent({ keepAlive: true });
    const caller = async () => {
      for (let turn = 0; turn < CALLS_A_ROUND / CALLERS; turn++) {
        const [response] = await once(request(url, { method: "POST", headers, agent }).end(body), "response");
        if (!(await text(response)).includes('"full_name":"octocat/hello"')) failures++;
      }
    };
    const ms = await timed(() => Promise.all(Array.from({ length: CALLERS }, caller)));
    agent.destroy();
    return { perSecond: CALLS_A_ROUND / (ms / 1000), megabytes: running.megabytes() };
  }
  return { round, failures: () => failures, stop: running.stop };
}
