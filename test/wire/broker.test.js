import { once } from "node:events";
import { createServer } from "node:net";
import { Aedes } from "aedes";
import { connectAsync } from "mqtt";
import { expect, onTestFinished, test, vi } from "vitest";
import { serve } from "../executor/shop.js";

const PATIENCE = { timeout: 30_000, interval: 20 };

/** A real MQTT broker, which never answers a message on the topic `stuck`. */
async function startBroker(port = 0) {
  const [received, sockets] = [[], new Set()];
  const authorizePublish = (_client, { topic, payload }, done) => {
    received.push(`${topic} ${payload}`);
    if (topic !== "stuck") done();
  };
  const broker = await Aedes.createBroker({ authorizePublish });
  const listener = createServer((socket) => {
    sockets.add(socket.once("close", () => sockets.delete(socket)));
    broker.handle(socket);
  });
  await once(listener.listen(port, "127.0.0.1"), "listening");
  const stop = () => new Promise((resolve) => (listener.close(resolve), broker.close()));
  onTestFinished(stop);
  return { port: listener.address().port, received, sockets, stop };
}

async function connect({ port }) {
  vi.stubEnv("BUS_URL", `mqtt://127.0.0.1:${port}`);
  const server = await serve({ sdks: [{ name: "bus", module: "mqtt", allowMutating: true }] });
  return (topic, message, options) => server.call("bus.publishAsync", { topic, message, qos: 1 }, options);
}

test("a message goes to a broker that has restarted", async () => {
  const first = await startBroker();
  const publish = await connect(first);
  expect((await publish("news", "one")).error).toBeUndefined();
  await first.stop();
  const second = await startBroker(first.port);
  expect((await publish("news", "two")).error).toBeUndefined();
  expect([first.received, second.received]).toEqual([["news one"], ["news two"]]);
});

test("a cancellation closes the connection, and its message is not sent again", async () => {
  const broker = await startBroker();
  const publish = await connect(broker);
  const control = new AbortController();
  const stuck = publish("stuck", "one", { signal: control.signal });
  await vi.waitFor(() => expect(broker.received).toEqual(["stuck one"]), PATIENCE);
  control.abort();
  expect((await stuck).error.code).toBe("outcome_unknown");
  await vi.waitFor(() => expect(broker.sockets.size).toBe(0), PATIENCE);
  expect((await publish("news", "two")).error).toBeUndefined();
  expect(broker.received).toEqual(["stuck one", "news two"]);
});

test("the host's own connection to the same broker outlives a cancellation", async () => {
  const broker = await startBroker();
  const publish = await connect(broker);
  const control = new AbortController();
  const stuck = publish("stuck", "one", { signal: control.signal });
  await vi.waitFor(() => expect(broker.received).toHaveLength(1), PATIENCE);
  const own = await connectAsync(`mqtt://127.0.0.1:${broker.port}`, { reconnectPeriod: 0 });
  onTestFinished(() => own.endAsync(true));
  control.abort();
  await stuck;
  await vi.waitFor(() => expect(broker.sockets.size).toBe(1), PATIENCE);
  await own.publishAsync("news", "mine", { qos: 1 });
  expect(broker.received).toEqual(["stuck one", "news mine"]);
});
