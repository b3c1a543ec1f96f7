import { Readable } from "node:stream";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "../support/mcp-client.js";
import { configFile, scratch } from "../support/scratch.js";
import { CLIENTS, flood, reply, service } from "./services.js";
import { answerOf, serveWork } from "./shop.js";

const PNG = Buffer.concat([Buffer.from("89504e470d0a1a0a", "hex"), Buffer.alloc(90_000, 1)]);

async function through(sdk, handle, settings) {
  const [client, request] = await CLIENTS[sdk]((await service(handle)).url);
  return answerOf(request, { client, ...settings });
}

test.each([
  ["s3", reply(200, "héllo", { etag: "e" }), { Body: "héllo", ETag: "e" }],
  ["blob", reply(200, "héllo", { etag: "e" }), { readableStreamBody: "héllo", etag: "e" }],
  ["stripe", reply(200, { id: "cus_1" }), { id: "cus_1" }],
  ["twilio", reply(200, { sid: "SM1", body: "Hi" }), { sid: "SM1", body: "Hi" }],
  ["storage", reply(200, { name: "b", size: "5" }), { name: "b", metadata: { size: "5" } }],
  ["kubernetes", reply(200, { metadata: { name: "a" } }), { metadata: { name: "a" } }],
])("%s's answer comes without its envelope or its client", async (sdk, handle, expected) => {
  const result = await through(sdk, handle);
  expect(result).toMatchObject({ data: expected });
  expect(JSON.stringify(result)).not.toMatch(/planted|127\.0\.0\.1|\$metadata|Response"|_response|"\[\w+\]"/);
});

test.each([
  ["a Buffer", (bytes) => bytes],
  ["a Blob", (bytes) => new Blob([bytes])],
  ["a Response", (bytes) => new Response(bytes)],
  ["a web stream", (bytes) => new Blob([bytes]).stream()],
  ["a Node stream", (bytes) => Readable.from([bytes.subarray(0, 2), bytes.subarray(2)])],
])("%s gives text as text, an image as an image and other bytes as base64", async (_, wrap) => {
  const read = (bytes) => answerOf(() => wrap(bytes));
  expect(await read(Buffer.from("héllo"))).toEqual({ data: "héllo" });
  expect(await read(Buffer.from([0, 255, 1]))).toEqual({ data: { base64: "AP8B" } });
  expect(await read(PNG)).toEqual({
    data: { image: 0, mimeType: "image/png", bytes: PNG.length },
    images: [{ mimeType: "image/png", base64: PNG.toString("base64") }],
  });
});

test.each(["s3", "blob"])("a huge download through %s ends at the limit and is closed", async (sdk) => {
  const body = flood(200, { etag: "e", "content-length": 200 * 2 ** 20 });
  const result = await through(sdk, body, { config: { maxResponseChars: 3000 } });
  expect(JSON.stringify(result.data)).toContain("word word");
  expect(result.truncated.hint).toContain("range");
  expect(await body.taken).toBeLessThan(32);
});

test("a stream that fails half-way gives what came and the error; one that stalls gives what came", async () => {
  const halting = (end) =>
    Readable.from(
      (async function* () {
        yield "so far";
        await end();
      })(),
    );
  const failed = await answerOf(() =>
    halting(() => new Promise((_, reject) => setTimeout(reject, 20, new Error("Lost")))),
  );
  expect(failed).toMatchObject({ data: "so far", error: { message: "Lost" } });
  const stalled = await answerOf(() => halting(() => new Promise(() => {})), { sdk: { timeoutSeconds: 1 } });
  expect(stalled).toEqual({ data: "so far", truncated: { hint: expect.stringContaining("did not finish") } });
});

test("a stream of events gives the events", async () => {
  const events = 'data: {"id":"1"}\n\ndata: {"id":"2"}\n\ndata: [DONE]\n\n';
  const [client] = await CLIENTS.openai((await service(reply(200, events))).url);
  const chat = () => client.chat.completions.create({ model: "m", messages: [], stream: true });
  expect((await (await serveWork(chat, { client })).write()).data).toEqual([{ id: "1" }, { id: "2" }]);
});

test("an instance shows its data and getters, and neither its wiring nor its client", async () => {
  const client = { config: { key: "planted" } };
  class Result {
    #count = 2;
    _parsers = [{}];
    _id = "a";
    rows = new Map([["one", new Float32Array([1])]]);
    owner = client;
    settings = client.config;
    get count() {
      return this.#count;
    }
    get broken() {
      throw new Error("No");
    }
    addRow() {}
  }
  const { data } = await answerOf(() => new Result(), { client });
  expect(data).toEqual({ _id: "a", rows: { one: [1] }, count: 2, broken: "[unreadable]" });
  expect(await answerOf(() => client, { client })).toEqual({ data: "[client]" });
});

test("a huge answer is converted only in part, and says so even after select", async () => {
  let reads = 0;
  const row = { toJSON: () => (reads++, "word ".repeat(200)) };
  const { read } = await serveWork(() => ({ rows: new Array(500_000).fill(row), id: "kept" }));
  expect(await read({ select: "id" })).toMatchObject({ data: "kept", truncated: { hint: expect.any(String) } });
  expect(reads).toBeLessThan(50_000);
});

test("over MCP, an image is image content, a poller sends progress, and rows outrank their statement", async () => {
  const folder = scratch({
    "package.json": { name: "studio", version: "1.0.0", type: "module", main: "index.js", types: "index.d.ts" },
    "index.d.ts": `export function getPicture(): Promise<Uint8Array>;
      export function getRender(): Promise<unknown>;
      export function getRows(done: (error: Error | null, statement: object, rows: object[]) => void): void;`,
    "index.js": `export const getPicture = async () => Buffer.from("${PNG.toString("base64")}", "base64");
      export const getRender = async () => ({ pollUntilDone: () => new Promise((end) => setTimeout(end, 100, "done")) });
      export const getRows = (done) => done(null, { getSqlText() {} }, [{ id: 1 }]);`,
  });
  const { client, call, close } = await connect([
    "--config",
    configFile({ sdks: [{ name: "studio", module: folder }] }),
  ]);
  onTestFinished(close);
  expect(await call("studio.getRows")).toEqual({ data: [{ id: 1 }] });

  const { content, structuredContent } = await client.callTool({ name: "studio.getPicture" });
  expect(content[1]).toEqual({ type: "image", mimeType: "image/png", data: PNG.toString("base64") });
  expect(JSON.stringify([content[0], structuredContent]).length).toBeLessThan(300);

  const heard = [];
  const render = await client.callTool({ name: "studio.getRender" }, { onprogress: (one) => heard.push(one) });
  expect(render.structuredContent).toEqual({ data: "done" });
  expect(heard).toMatchObject([{ progress: 1, message: expect.stringContaining("running") }]);
});
