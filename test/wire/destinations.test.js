import { describe, expect, test } from "vitest";
import { createServer } from "../../dist/index.js";
import { TRANSPORTS, ok, serveCourier, startService } from "./courier.js";

const signed = { headers: { authorization: "Bearer courier-api-key" } };
const exportTo = (server, where) => server.call("courier.getExport", { state: "done", where });
const hostOf = ({ url }) => new URL(url).host;

test.each(Object.keys(TRANSPORTS))(
  "by %s, an argument can name the client's own host and no other",
  async (transport) => {
    const elsewhere = await startService(ok, transport);
    const { server, url, lines } = await serveCourier((send, _, { where }) => send(where, signed), { transport });
    const { error } = await exportTo(server, `${elsewhere.url}/a`);
    expect(error).toMatchObject({
      code: "denied",
      hint: expect.stringContaining(`allowed_hosts: ["${hostOf(elsewhere)}"]`),
    });
    expect(await exportTo(server, `${url}/b`)).toEqual({ data: { status: 200 } });
    expect([elsewhere.requests, lines()]).toEqual([[], ["GET /b"]]);
  },
);

test.each([
  ["after a user name", (base, where) => base.replace(/:\d+$/, "") + where, (port) => `@127.0.0.1:${port}/a`],
  ["in hexadecimal", (_, where) => where, (port) => `http://0x7f.1:${port}/a`],
  ["with a line break", (_, where) => where, (port) => `http://127.0.\n0.1:${port}/a`],
  ["with no scheme", (_, where) => `http://${where}/a`, (port) => `127.0.0.1:${port}`],
  ["as a port", (_, where) => `http://127.0.0.1:${where}/a`, String],
])("another host is found %s", async (_, join, spell) => {
  const elsewhere = await startService();
  const run = (send, _, { where }) => send(join(courier.url, where));
  const courier = await serveCourier(run, { transport: "http" });
  expect((await exportTo(courier.server, spell(elsewhere.port))).error.code).toBe("denied");
  expect(elsewhere.requests).toEqual([]);
});

test("a URL that is only data is sent as data", async () => {
  const run = (send, _, { where }) => send(`/exports?where=${encodeURIComponent(where)}`);
  const { server } = await serveCourier(run);
  expect(await exportTo(server, "http://127.0.0.1/hook")).toEqual({ data: { status: 200 } });
});

test("the service may redirect, but not to where an argument says", async () => {
  const [cdn, elsewhere] = [await startService(), await startService()];
  const handle = ({ url }, response) =>
    response.writeHead(302, { location: new URLSearchParams(url.slice(2)).get("to") || cdn.url }).end();
  const { server } = await serveCourier((send, _, { where }) => send(`/?to=${where.replace("none", "")}`), { handle });
  expect(await exportTo(server, "none")).toEqual({ data: { status: 200 } });
  expect((await exportTo(server, elsewhere.url)).error.code).toBe("denied");
  expect([cdn.lines(), elsewhere.requests]).toEqual([["GET /"], []]);
});

test("a write may fetch what an argument names, but not with the credential", async () => {
  const source = await startService();
  const run = (send, _, where) => send(where, where.endsWith("signed") ? signed : {});
  const { server } = await serveCourier(run, { sdk: { allowMutating: true } });
  expect((await server.call("courier.importOrders", { where: `${source.url}/signed` })).error.code).toBe("denied");
  await server.call("courier.importOrders", { where: `${source.url}/plain` });
  expect(source.lines()).toEqual(["GET /plain"]);
});

describe("allowed_hosts", () => {
  test("lets an argument name a listed host", async () => {
    const listed = await startService();
    const sdk = (own) => ({ allowedHosts: [hostOf(own), hostOf(listed)] });
    const { server } = await serveCourier((send, _, { where }) => send(where), { sdk });
    expect(await exportTo(server, listed.url)).toEqual({ data: { status: 200 } });
  });

  test.each(["fetch", "http"])("stops a write by %s, and a redirect, to any other", async (transport) => {
    const elsewhere = await startService();
    const handle = (_, response) => response.writeHead(302, { location: elsewhere.url }).end();
    const sdk = (own) => ({ allowedHosts: [hostOf(own), "*.acme.test"], allowMutating: true });
    const run = (send, name) => (name === "getReport" ? fetch(courier.url) : send(elsewhere.url, { method: "PUT" }));
    const courier = await serveCourier(run, { transport, handle, sdk });
    const refusal = { error: { code: "denied", message: expect.stringContaining("not among allowed_hosts") } };
    expect([await courier.read(), await courier.write()]).toMatchObject([refusal, refusal]);
    expect(elsewhere.requests).toEqual([]);
  });

  test("takes no URL", () =>
    expect(createServer({ sdks: [{ module: "node:os", allowedHosts: ["https://acme.test/v1"] }] })).rejects.toThrow(
      "a host with no scheme or path",
    ));
});

test("a slash in an id does not lead to another route", async () => {
  const { server, lines } = await serveCourier((send, _, id, { path }) => send(path));
  const { error } = await server.call("courier.getCustomer", { id: "c1/payment-methods" });
  expect(error).toMatchObject({ code: "denied", message: expect.stringContaining('a "/" in id') });
  await server.call("courier.getCustomer", { id: "c1" });
  expect(lines()).toEqual(["GET /customers/c1"]);
});
