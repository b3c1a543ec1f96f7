import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { startHttpServer } from "../../test/support/http-server.js";
import { removeScratch, scratch } from "../../test/support/scratch.js";
import { lintedTools } from "../corpus/inspector.js";
import { callMadeUp } from "./arguments.js";
import { documentNamed, sample } from "./sample.js";
import { serve } from "./serve.js";

const DOCUMENTS = 300;
const LINTED_BYTES = 8_000_000;
const LISTER = fileURLToPath(new URL("listed-tools.js", import.meta.url));

/** Loads each document, calls each operation once, and lints each schema. */
export async function directory({ seed, share, note }) {
  const backend = await startHttpServer((_, response) => response.writeHead(204).end());
  const counts = { loaded: 0, operations: 0, callable: 0, schemas: 0, linted: 0 };
  let [tools, bytes] = [[], 0];
  const lint = () => {
    counts.linted += lintedTools([LISTER, join(scratch({ "tools.json": tools }), "tools.json")]);
    [tools, bytes] = [[], 0];
  };
  for (const name of sample(seed, DOCUMENTS)) {
    const { document, routes } = documentNamed(name);
    const { server, warnings } = await serve(document, backend.url);
    const listed = await server.list().catch(() => []);
    counts.operations += routes.length;
    if (listed.length > 0) counts.loaded++;
    if (listed.length < routes.length || listed.length === 0) note(name, warnings.join(" "));
    for (const { id } of listed) {
      const { inputSchema } = (await server.describe(id)).data;
      tools.push({ name: `schema_${counts.schemas++}`, description: `${name} ${id}`, inputSchema });
      bytes += Buffer.byteLength(JSON.stringify(tools.at(-1)));
      if (bytes > LINTED_BYTES) lint();
      backend.requests.length = 0;
      const { error } = await callMadeUp(server, id, inputSchema);
      const [{ method, url = "" } = {}] = backend.requests;
      const sent = `${method} ${url.split("?")[0].replaceAll(/(?:%(?!2F)\w\w)+/g, decodeURIComponent)}`;
      if (!error && routes.some((route) => route.test(sent))) counts.callable++;
      else note(`${name} ${id}`, error?.message ?? `${sent} is no route of the document`);
    }
    await server.close();
    removeScratch();
  }
  if (tools.length > 0) lint();
  await backend.close();
  share("Documents that load", counts.loaded, DOCUMENTS, 0.99);
  share("Operations that are callable", counts.callable, counts.operations, 0.98);
  share("Schemas that pass the tool linter", counts.linted, counts.schemas, 1);
}
