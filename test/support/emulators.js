import { createEmulator } from "emulate";
import { freePort, startRelay } from "./http-server.js";

/** One of emulate's services, behind a relay that records `requests`: most of them accept any credential. */
async function startEmulator(service, seed) {
  const port = await freePort();
  const relay = await startRelay(port);
  const emulator = await createEmulator({ service, port, hostname: "127.0.0.1", baseUrl: relay.url, seed });
  return { ...relay, close: () => Promise.all([relay.close(), emulator.close()]) };
}

/** GitHub, with the repository octocat/hello and one issue for each title. `env` points Octokit at it. */
export async function startGitHub({ issues = ["Login fails on Safari", "Add a dark theme", "Typo in README"] } = {}) {
  const [token, owner, repo] = ["local-github-token", "octocat", "hello"];
  const server = await startEmulator("github", {
    tokens: { [token]: { login: owner, scopes: ["repo"] } },
    github: { users: [{ login: owner }], repos: [{ owner, name: repo, auto_init: true }] },
  });
  for (const title of issues) {
    const headers = { authorization: `token ${token}`, "content-type": "application/json" };
    await create(`${server.url}/repos/${owner}/${repo}/issues`, headers, JSON.stringify({ title }));
  }
  server.requests.length = 0;
  return { ...server, token, owner, repo, env: { GITHUB_TOKEN: token, GITHUB_API_URL: server.url } };
}

/** Stripe, with one customer for each address. `options` are the SDK's, for the config; `env` holds its key. */
export async function startStripe({ customers = ["ada@example.com", "bo@example.com"] } = {}) {
  const key = "sk_test_local";
  const server = await startEmulator("stripe", {});
  for (const email of customers) {
    await create(`${server.url}/v1/customers`, { authorization: `Bearer ${key}` }, new URLSearchParams({ email }));
  }
  server.requests.length = 0;
  const options = { host: "127.0.0.1", port: server.port, protocol: "http", telemetry: false };
  return { ...server, key, options, env: { STRIPE_API_KEY: key } };
}

async function create(url, headers, body) {
  const response = await fetch(url, { method: "POST", headers, body });
  const text = await response.text();
  if (!response.ok) throw new Error(`Seeding ${url} failed with ${response.status}: ${text}`);
}

/** Slack, with one channel for each name. */
export async function startSlack({ channels = ["launch", "support"] } = {}) {
  const token = "xoxb-local-slack-token";
  const seed = {
    users: [{ name: "dev" }],
    channels: channels.map((name) => ({ name })),
    tokens: [{ token, user: "dev" }],
  };
  const server = await startEmulator("slack", { slack: seed });
  const options = { slackApiUrl: `${server.url}/api/` };
  return { ...server, token, sdk: { module: "@slack/web-api", options }, env: { SLACK_TOKEN: token } };
}

/** Twilio, which checks its credential, with one message for each text. `from` is the account's number. */
export async function startTwilio({ messages = ["Your code is ready", "Your order has shipped"] } = {}) {
  const [sid, token, from] = [`AC${"0".repeat(32)}`, "twilio_test_auth_token", "+15551234567"];
  const server = await startEmulator("twilio", {});
  for (const Body of messages) {
    const form = new URLSearchParams({ From: from, To: "+15557654321", Body });
    const authorization = `Basic ${btoa(`${sid}:${token}`)}`;
    await create(`${server.url}/2010-04-01/Accounts/${sid}/Messages.json`, { authorization }, form);
  }
  server.requests.length = 0;
  const sdk = { module: "twilio", clientProperties: { "api.baseUrl": server.url } };
  return { ...server, sid, token, from, sdk, env: { TWILIO_ACCOUNT_SID: sid, TWILIO_AUTH_TOKEN: token } };
}
