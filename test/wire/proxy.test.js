import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createSecureServer } from "node:http2";
import { Agent, get } from "node:https";
import { createProxy } from "proxy";
import { Agent as UndiciAgent, request } from "undici";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { localCertificate } from "../support/oauth2.js";
import { TRANSPORTS, json, serveCourier } from "./courier.js";

afterEach(() => vi.unstubAllEnvs());
const PASSWORD = "p@ss w";

/** A real proxy that wants a password. `seen` has the target of each request that it was asked to pass on. */
async function startProxy({ noProxy = "none.invalid", password = PASSWORD, variable = "HTTP_PROXY" } = {}) {
  const [seen, sockets] = [[], []];
  const server = createProxy(createServer()).on("connection", (socket) => sockets.push(socket));
  server.authenticate = ({ url, headers }) =>
    headers["proxy-authorization"] === `Basic ${btoa(`user:${PASSWORD}`)}` && seen.push(url) > 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => (sockets.forEach((socket) => socket.destroy()), void server.close()));
  vi.stubEnv(variable, `http://user:${encodeURIComponent(password)}@127.0.0.1:${server.address().port}`);
  vi.stubEnv("NO_PROXY", noProxy);
  return seen;
}

describe.each(Object.keys(TRANSPORTS))("by %s", (transport) => {
  test("a read goes through the proxy, which its credential does not pass", async () => {
    const seen = await startProxy();
    const { read, requests, url } = await serveCourier((send) => send("/search", json({ a: 1 })), { transport });
    expect(await read()).toEqual({ data: { status: 200 } });
    expect(seen).toEqual([expect.stringContaining(new URL(url).host)]);
    expect(requests).toMatchObject([{ url: "/search", body: '{"a":1}' }]);
    expect(requests[0].headers).not.toHaveProperty("proxy-authorization");
  });

  test("the guard judges the destination", async () => {
    await startProxy();
    const sdk = ({ url }) => ({ allowedHosts: [new URL(url).host] });
    const { read, lines } = await serveCourier((send, _, method) => send("/a", { method }), { transport, sdk });
    expect([(await read("GET")).error, (await read("DELETE")).error.code]).toEqual([undefined, "denied"]);
    expect(lines()).toEqual(["GET /a"]);
  });

  test("a proxy that refuses is an error, with its password hidden", async () => {
    await startProxy({ password: "wrong-1" });
    const { read, requests } = await serveCourier((send) => send("/a"), { transport });
    const result = JSON.stringify(await read());
    expect(result).toContain("407");
    expect(result).not.toContain("wrong-1");
    expect(requests).toEqual([]);
  });
});

test.each([
  [
    "https",
    (url, ca) => once(get(url, { agent: new Agent({ ca }) }), "response").then(([one]) => one.resume().statusCode),
  ],
  [
    "undici",
    (url, ca) => request(url, { dispatcher: new UndiciAgent({ connect: { ca } }) }).then((one) => one.statusCode),
  ],
])("by %s, TLS goes through CONNECT and keeps the SDK's own authority", async (_, send) => {
  const seen = await startProxy({ variable: "https_proxy" });
  const [key, cert] = Object.values(localCertificate())
    .slice(0, 2)
    .map((file) => readFileSync(file));
  const service = createSecureServer({ key, cert, allowHTTP1: true }, (_, response) => response.end());
  await once(service.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void service.close());
  const host = `127.0.0.1:${service.address().port}`;
  const { read } = await serveCourier(async (_, __, id) => ({
    status: await send(`https://${host}/a`, id === "trusting" ? cert : undefined),
  }));
  expect(await read("trusting")).toEqual({ data: { status: 200 } });
  expect((await read("other")).error.message).toMatch(/self.signed/i);
  expect(seen).toEqual([host, host]);
});

test.each(["", "127.0.0.1", "acme.test, 127.0.0.0/8", "*"])(
  "with NO_PROXY=%j, loopback is reached directly",
  async (noProxy) => {
    const seen = await startProxy({ noProxy });
    const { read } = await serveCourier((send) => send("/a"));
    expect([await read(), seen]).toEqual([{ data: { status: 200 } }, []]);
  },
);

test("the host program's own requests go directly, and the proxy's password is redacted", async () => {
  const seen = await startProxy();
  const { read, url } = await serveCourier(async (send) => ({ ...(await send("/a")), note: `it is ${PASSWORD}` }));
  await (await fetch(url)).text();
  expect(await read()).toEqual({ data: { status: 200, note: "it is ***REDACTED***" } });
  await (await fetch(url)).text();
  expect(seen).toHaveLength(1);
});
