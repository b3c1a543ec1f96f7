import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { json, serveCourier } from "../wire/courier.js";
import { inTurn, reply } from "./services.js";
import { serveWork } from "./shop.js";

const LOG = `${Array.from({ length: 3000 }, (_, at) => `line ${at}: all is well so far`).join("\n")}\nERROR: out of disk`;

test.each([
  ["text", () => LOG, (data) => data],
  ["a field", () => ({ "build-log": LOG }), (data) => data["build-log"]],
  ["a stream", () => Readable.from(LOG.match(/[^]{1,1000}/g), { objectMode: false }), (data) => data],
])("a long log as %s keeps both ends, and its hint leads to the middle", async (_, work, textOf) => {
  const { read } = await serveWork(work);
  const { data, truncated } = await read();
  const [start, end] = textOf(data).split(/\n…\[\d+ characters left out\]…\n/);
  expect([LOG.startsWith(start), LOG.endsWith(end), end.endsWith("out of disk")]).toEqual([true, true, true]);
  const middle = await read({ select: /select (\S+) goes on/.exec(truncated.hint)[1] });
  expect([LOG.startsWith(start + middle.data), middle.data.length > 10_000]).toEqual([true, true]);
});

test("a stream whose end was not read does not seem to show it", async () => {
  const endless = () =>
    new Readable({
      read() {
        this.push("one more line\n".repeat(4000));
      },
    });
  const { data, truncated } = await (await serveWork(endless)).read();
  expect([data.includes("left out"), data.at(-1), truncated.hint]).toEqual([
    false,
    "…",
    expect.stringContaining("closed"),
  ]);
});

const bodyOf = (courier) => async () => (await fetch(courier().url)).json().catch(() => null);

test("a read that gets 202 and nothing is asked again, or is not ready", async () => {
  const handle = inTurn(reply(202, {}), reply(200, { total: 7 }), reply(202, {}));
  const courier = await serveCourier(
    bodyOf(() => courier),
    { handle, sdk: { maxRetries: 1 } },
  );
  expect(await courier.read()).toEqual({ data: { total: 7 } });
  expect((await courier.read()).error).toMatchObject({ status: 202, message: expect.stringContaining("not ready") });
});

test("an answer that is all in its status and headers is returned", async () => {
  const handle = (_, response) => response.writeHead(204, { "x-object-count": "12", "x-request-id": "a" }).end();
  const courier = await serveCourier(
    bodyOf(() => courier),
    { handle },
  );
  expect(await courier.read()).toEqual({ data: null, rest: { status: 204, headers: { "x-object-count": "12" } } });
});

test("the hint for a 409 fits the effect", async () => {
  const run = async (send, name) => Promise.reject(await send("/a", name === "getReport" ? {} : json({})));
  const { read, write } = await serveCourier(run, { handle: reply(409, {}), sdk: { allowMutating: true } });
  expect((await write()).error.hint).toContain("exists already");
  expect((await read()).error.hint).toContain("not in a state");
});
