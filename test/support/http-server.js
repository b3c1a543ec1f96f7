import { once } from "node:events";
import { createServer, request } from "node:http";
import { buffer } from "node:stream/consumers";

/**
 * Serves `handle({method, url, headers, body}, response)` on a free loopback port. `requests` lists what arrived, with
 * each body as text.
 */
export async function startHttpServer(handle) {
  const requests = [];
  const server = createServer(async (incoming, response) => {
    try {
      const { method, url, headers } = incoming;
      const bytes = await buffer(incoming);
      requests.push({ method, url, headers, body: bytes.toString() });
      await handle({ ...requests.at(-1), bytes }, response);
    } catch (error) {
      if (!response.headersSent) response.writeHead(500);
      response.end(String(error));
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { url: `http://127.0.0.1:${port}`, port, requests, close };
}

/** Passes each request on to a loopback port, so that `requests` shows what a backend was sent. */
export function startRelay(port) {
  return startHttpServer(({ method, url, headers, bytes }, response) => {
    request({ host: "127.0.0.1", port, method, path: url, headers, agent: false }, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    })
      .on("error", (error) => response.destroy(error))
      .end(bytes);
  });
}

export function sendJson(response, status, body) {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

/** For servers that cannot be asked to choose a port themselves. */
export async function freePort() {
  const { port, close } = await startHttpServer(() => {});
  await close();
  return port;
}
