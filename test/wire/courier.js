// Serves a package whose requests are scripted by each test, against a service that records them.
import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { connect, createServer as createHttp2Server } from "node:http2";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { request as undiciRequest, Agent } from "undici";
import { onTestFinished } from "vitest";
import { serve } from "../executor/shop.js";
import { script } from "../fixtures/wire/courier/index.js";
import { sendJson, startHttpServer } from "../support/http-server.js";

export { script };
export const MODULE = fileURLToPath(new URL("../fixtures/wire/courier", import.meta.url));

/** Each sends one request and resolves to its status. All were imported before any guard was in place. */
export const TRANSPORTS = {
  async fetch(url, init) {
    const response = await fetch(url, init);
    await response.text();
    return { status: response.status };
  },
  http: (url, { body, ...init } = {}) =>
    new Promise((resolve, reject) => {
      const answered = (response) => text(response).then(() => resolve({ status: response.statusCode }), reject);
      const request = httpRequest(url, init, answered).on("error", reject);
      // As Stripe does, it writes only once it has a socket.
      request.once("socket", () => request.end(body));
    }),
  async undici(url, init) {
    const dispatcher = new Agent();
    try {
      const { statusCode, body } = await undiciRequest(url, { ...init, dispatcher });
      await body.text();
      return { status: statusCode };
    } finally {
      await dispatcher.destroy();
    }
  },
  async http2(url, { method = "GET", headers, body } = {}) {
    const { origin, pathname, search } = new URL(url);
    const session = connect(origin).on("error", () => {});
    try {
      const stream = session.request({ ":method": method, ":path": pathname + search, ...headers });
      if (!stream.writableEnded) stream.end(body);
      const [[answer]] = await Promise.all([once(stream, "response"), text(stream)]);
      return { status: answer[":status"] };
    } finally {
      session.destroy();
    }
  },
};

export const ok = (_, response) => sendJson(response, 200, {});

async function startHttp2Server(handle) {
  const requests = [];
  const server = createHttp2Server(async (incoming, response) => {
    const { method, url, headers } = incoming;
    requests.push({ method, url, headers });
    const body = (requests.at(-1).body = await text(incoming).catch(() => ""));
    handle({ method, url, headers, body }, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}`, requests, close: () => void server.close() };
}

export async function startService(handle = ok, transport = "fetch") {
  const service = await (transport === "http2" ? startHttp2Server : startHttpServer)(handle);
  onTestFinished(service.close);
  return { ...service, lines: () => service.requests.map(({ method, url }) => `${method} ${url}`) };
}

/** `run(send, method, argument)` stands for every method's body. `send` takes a path or a URL. */
export async function serveCourier(run, { transport = "fetch", handle, sdk, config, built, closing } = {}) {
  const service = await startService(handle, transport);
  const send = (target, init) => TRANSPORTS[transport](new URL(target, service.url).href, init);
  Object.assign(script, {
    run: (...parameters) => run(send, ...parameters),
    built: () => built?.(send),
    closing: () => closing?.(send),
  });
  const options = { baseUrl: service.url, apiKey: "courier-api-key" };
  const own = typeof sdk === "function" ? sdk(service) : sdk;
  const server = await serve({
    sdks: [{ name: "courier", module: MODULE, options, maxRetries: 0, ...own }],
    ...config,
  });
  return {
    ...service,
    server,
    read: (id = "r1", callOptions) => server.call("courier.getReport", { id }, callOptions),
    write: (id = "o1", callOptions) => server.call("courier.createOrder", { id }, callOptions),
  };
}

export const json = (value) => ({
  method: "POST",
  headers: { "content-type": "application/json", authorization: "Bearer courier-api-key" },
  body: JSON.stringify(value),
});
