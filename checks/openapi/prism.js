// Prism reads each description for itself, and judges the requests that were built from it.
import { once } from "node:events";
import { request } from "node:http";
import { createRequire } from "node:module";
import { text } from "node:stream/consumers";
import { freePort, startHttpServer } from "../../test/support/http-server.js";
import { removeScratch } from "../../test/support/scratch.js";
import { callMadeUp } from "./arguments.js";
import { documentNamed, sample } from "./sample.js";
import { serve } from "./serve.js";
import { calls, styles } from "./styles.js";

const fromPrism = createRequire(createRequire(import.meta.url).resolve("@stoplight/prism-cli/package.json"));
const { getHttpOperationsFromSpec } = fromPrism("@stoplight/prism-http");
const { createServer } = fromPrism("@stoplight/prism-http-server");
const pino = fromPrism("pino");

const DOCUMENTS = 100;
/** Prism writes out every `$ref`, which takes minutes for a large document. */
const MOST_BYTES = 500_000;
/** The values are made up, so they cannot be expected to meet these. */
const OF_VALUES = /^(?:pattern|format|multipleOf|uniqueItems|(?:min|max)\w+|exclusive\w+)$/;

export async function prism(report) {
  await everyStyle(report);
  await realDocuments(report);
}

async function everyStyle({ share, note }) {
  const judge = await startPrism(styles);
  if ((await fetch(`${judge.url}/query_form_list_false?color=blue`)).status !== 422)
    throw new Error("Prism accepts a wrong request.");
  const { server } = await serve(styles, judge.url);
  let accepted = 0;
  for (const [id, args] of Object.entries(calls)) {
    judge.faults.length = 0;
    const { error } = await server.call(`api.${id}`, args);
    if (error) note(id, `${error.message} ${JSON.stringify(judge.faults)}`);
    else accepted++;
  }
  await Promise.all([server.close(), judge.close()]);
  share("Styles and bodies that Prism reads as they were meant", accepted, Object.keys(calls).length, 1);
}

async function realDocuments({ seed, share, note }) {
  process.env.API_TOKEN = "made-up-token";
  const counts = { sent: 0, accepted: 0 };
  for (const name of sample(seed, DOCUMENTS)) {
    const { document, routes } = documentNamed(name);
    // Prism cannot route the paths, such as `/#Action=Describe`, that stand for Amazon's remote procedures.
    if (routes.length === 0 || Object.keys(document.paths).some((path) => path.includes("#"))) continue;
    if (JSON.stringify(document).length > MOST_BYTES) continue;
    const judge = await startPrism(document).catch((error) => note(name, `Prism cannot read it: ${error.message}`));
    if (!judge) continue;
    const { server } = await serve(document, judge.url);
    for (const { id } of await server.list()) {
      const { inputSchema } = (await server.describe(id)).data;
      judge.faults.length = 0;
      // Everything that it takes, unless that mixes the fields of different kinds of body.
      let { error } = await callMadeUp(server, id, inputSchema, { optional: true });
      if (error?.origin === "arguments") ({ error } = await callMadeUp(server, id, inputSchema));
      const faults = judge.faults.filter(({ code }) => !OF_VALUES.test(code));
      counts.sent++;
      if (!error || (judge.faults.length > 0 && faults.length === 0)) counts.accepted++;
      else note(`${name} ${id}`, faults.length > 0 ? JSON.stringify(faults) : error.message);
    }
    await Promise.all([server.close(), judge.close()]);
    removeScratch();
  }
  share("Requests from real documents that Prism accepts", counts.accepted, counts.sent, 0.95);
}

/** `faults` are what it has found wrong with requests. */
async function startPrism(document) {
  const described = await getHttpOperationsFromSpec(structuredClone(document));
  // With no answer to mock, a refusal is always Prism's own, and lists its reasons.
  const responses = [{ id: "none", code: "204", contents: [], headers: [] }];
  const operations = described.map((operation) => ({ ...operation, responses }));
  const logger = pino({ level: "silent", customLevels: { success: 12 } });
  const config = { mock: { dynamic: false }, validateRequest: true, validateResponse: false, checkSecurity: false };
  const server = createServer(operations, { cors: false, config, components: { logger } });
  const port = await freePort();
  await server.listen(port, "127.0.0.1");
  const faults = [];
  const relay = await startHttpServer(async ({ method, url, headers, bytes }, response) => {
    const { status, body } = await passOn({ port, method, path: url, headers }, bytes);
    if (status >= 400) faults.push(...(JSON.parse(body || "{}").validation ?? [{ message: body }]));
    response.writeHead(status).end();
  });
  return { url: relay.url, faults, close: () => Promise.all([relay.close(), server.close()]) };
}

async function passOn(options, bytes) {
  const [answer] = await once(request({ ...options, host: "127.0.0.1", agent: false }).end(bytes), "response");
  return { status: answer.statusCode, body: await text(answer) };
}
