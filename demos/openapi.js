import "../test/support/sandbox.js";
import { readFileSync } from "node:fs";
import { sendJson, startHttpServer } from "../test/support/http-server.js";
import { runDemo } from "./transcript.js";

const KEY = "local-yard-key";
const PAGE = 2;
const BOATS = ["Ada", "Brigid", "Calypso", "Dido", "Echo"].map((name, n) => ({
  name,
  kind: n === 1 ? "motor" : "sail",
}));
const description = readFileSync(new URL("yard.yaml", import.meta.url));

const yard = await startHttpServer(({ url, headers }, response) => {
  const { pathname, searchParams: query } = new URL(url, "http://yard");
  if (pathname === "/openapi.yaml") return response.end(description);
  if (headers["x-yard-key"] !== KEY) return sendJson(response, 401, { message: "A key is needed." });
  const boats = BOATS.filter(({ kind }) => kind === (query.get("kind") ?? kind));
  const end = Number(query.get("cursor")) + PAGE;
  sendJson(response, 200, { boats: boats.slice(end - PAGE, end), next_cursor: end < boats.length ? `${end}` : null });
});

const title = "OpenAPI: a local service that has a description and no SDK";
const source = `openapi: "${yard.url}/openapi.yaml"`;
await runDemo({ title, name: "yard", source, backend: { ...yard, env: { YARD_API_KEY: KEY } } }, async (call) => {
  await call("Read a list, which comes in two pages", "yard_boats_listAll", { kind: "sail" });
  await call("Read two of its names", "yard_boats_listAll", { _limit: 2, _select: "[].name" });
  await call("Try a write, which is not listed", "yard.boats.scrap", { name: "Ada" }, { expectError: "denied" });
});
