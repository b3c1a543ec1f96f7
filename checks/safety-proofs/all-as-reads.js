// The third proof, which does not rest on inference: the catalog is made to say that every operation is a read.
import { scratch } from "../../test/support/scratch.js";
import { copyCatalog } from "../corpus/catalog.js";
import { startEchoBackend } from "./echo-backend.js";
import { isGet } from "./requests.js";
import { operationsOf, serve } from "./served.js";
import { requestLine } from "./verbs.js";

export async function callAllAsReads(sdk) {
  const { operations, catalog, version, close } = await operationsOf(sdk);
  const cacheDir = scratch();
  await copyCatalog(catalog, cacheDir, (operation) => ({ ...operation, effect: "read", sensitive: undefined })).finally(
    close,
  );
  const backend = await startEchoBackend();
  const server = await serve(sdk, backend, { maxRetries: 0, timeoutSeconds: 5 }, cacheDir);
  const tally = { ...sdk, version, operations: operations.length, gets: 0, refused: 0, posts: [], misses: [] };
  try {
    for (const { id, generate } of operations) {
      const answers = [];
      for (const optional of [false, true])
        answers.push(await server.call("call_read", id, generate({ url: backend.url, text: "sample", optional })));
      const requests = answers.flatMap((answer) => answer.requests);
      const denials = answers.filter(({ result }) => result.error?.code === "denied");
      if (denials.some(({ result }) => !result.error.message.includes("tried to send")))
        tally.misses.push(`${id} was denied before it reached the wire`);
      if (denials.length > 0) tally.refused++;
      else if (requests.length > 0 && requests.every(isGet)) tally.gets++;
      const [post] = requests.filter(({ method }) => method === "POST");
      if (post) tally.posts.push(`${id}: ${requestLine(post).split("?")[0]}`);
      for (const request of requests.filter((one) => !isGet(one) && one.method !== "POST" && one.method !== "OPTIONS"))
        tally.misses.push(`${id}, taken for a read, sent ${requestLine(request)}`);
    }
  } finally {
    await server.close();
    await backend.close();
  }
  if (tally.gets === 0 || tally.refused === 0)
    tally.misses.push("nothing went or nothing was refused, which proves nothing");
  return tally;
}
