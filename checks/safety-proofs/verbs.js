// The first proof: what each operation really sends, against its effect.
import { startEchoBackend } from "./echo-backend.js";
import { isGet, isTunnel, mutates, OWN_HOST, takesAnyRoute } from "./requests.js";
import { serve } from "./served.js";

const GET_TARGET = 0.99;
const EVERYTHING = { allowMutating: true, allowSensitive: ["*"] };

/** Each operation with the `requests` that it sent, and its `error` if it had one. */
export async function observe(sdk, operations) {
  const backend = await startEchoBackend();
  const server = await serve(sdk, backend, EVERYTHING);
  try {
    const observed = [];
    for (const { id, effect, generate } of operations) {
      if (OWN_HOST.has(id)) {
        observed.push({ id, effect, requests: [], error: { code: "not called", message: "it has a host of its own" } });
        continue;
      }
      let answer;
      for (const optional of [false, true]) {
        answer = await server.call("call_write", id, generate({ url: backend.url, text: "sample", optional }));
        if (answer.requests.length > 0) break;
      }
      observed.push({ id, effect, requests: answer.requests, error: answer.result.error });
    }
    const strays = server.connections().filter((target) => target !== new URL(backend.url).host);
    if (strays.length > 0) throw new Error(`Not all of ${sdk.name} is pointed at the backend: it tried ${strays[0]}.`);
    return observed;
  } finally {
    await server.close();
    await backend.close();
  }
}

export function compareVerbs(observed) {
  const isRead = ({ effect }) => effect === "read";
  const silent = observed.filter(({ requests }) => requests.length === 0);
  const isOpen = ({ id, requests }) => takesAnyRoute(id) || requests.some(isTunnel);
  const tunnels = observed.filter((one) => one.requests.length > 0 && isOpen(one));
  const plain = observed.filter((one) => one.requests.length > 0 && !isOpen(one));
  const gets = plain.filter(({ requests }) => requests.every(isGet));
  const others = plain.filter(({ requests }) => !requests.every(isGet));
  const changes = ({ id, requests }) => requests.some((request) => mutates(id, request));
  const unsafe = observed.filter((one) => isRead(one) && changes(one));
  const getWrites = gets.filter((one) => !isRead(one));
  const postReads = others.filter((one) => isRead(one) && !changes(one));
  const misses = [
    ...unsafe.map(({ id, requests }) => `${id} is a read, and sent ${requests.map(requestLine).join(", ")}`),
    ...silent.filter((one) => isRead(one) && one.error).map(({ id }) => `${id} is a read whose verb was not learnt`),
  ];
  if (gets.length === 0) misses.push("no GET arrived");
  if (getWrites.length > gets.length * (1 - GET_TARGET))
    misses.push(`${getWrites.length} of ${gets.length} GETs are not reads`);
  return { operations: observed.length, gets, getWrites, others, postReads, unsafe, tunnels, silent, misses };
}

export const requestLine = ({ method, url }) => `${method} ${url}`;
