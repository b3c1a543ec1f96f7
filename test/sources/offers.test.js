// What is offered as an operation, and how it is summed up.
import { expect, onTestFinished, test } from "vitest";
import { serve } from "../executor/shop.js";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { serveShape, shape } from "./serve-shape.js";

test("a getter that fetches is a read, which is sent only when it is called", async () => {
  const backend = await startHttpServer((_, response) => sendJson(response, 200, { name: "Ada" }));
  onTestFinished(backend.close);
  const server = await serve({ sdks: [{ name: "sdk", module: shape("offers"), options: { baseUrl: backend.url } }] });
  expect((await server.describe("sdk.viewer")).data).toMatchObject({
    effect: "read",
    description: "Who is signed in.",
  });
  expect(backend.requests).toEqual([]);
  expect((await server.call("sdk.viewer")).data).toEqual({ name: "Ada" });
  expect(backend.requests.map(({ method, url }) => `${method} ${url}`)).toEqual(["GET /me"]);
});

test("a socket, a watch and a promise of the client's state are not offered, but a webhook's registration is", async () => {
  const { ids } = await serveShape("offers");
  expect(ids).toEqual(["createNote", "deleteNote", "listNotes", "updateNote", "viewer", "watchInbox"]);
});

test("a summary is not a notice, nor a sibling's", async () => {
  const server = await serve({ sdks: [{ name: "sdk", module: shape("offers"), allowMutating: true }] });
  const { data } = await server.search("note");
  expect(Object.fromEntries(data.map(({ id, summary }) => [id, summary]))).toEqual({
    "sdk.createNote": "Creates a note in the notebook.",
    "sdk.deleteNote": "DELETE /notes",
    "sdk.listNotes": "Lists the notes, newest first.",
    "sdk.updateNote": "Changes the text of a note.",
  });
});
