import { readFileSync } from "node:fs";

const endlessIn = (file) =>
  readFileSync(new URL(`release/${file}.txt`, import.meta.url), "utf8")
    .split("\n")
    .filter((line) => line.startsWith("kubernetes"))
    .flatMap((line) => {
      const [id, ...names] = line.split(" ");
      const flags = names.filter((name) => name === "watch" || name === "follow");
      return flags.map((flag) => [`${id} ${flag}`, "The answer never ends, so the call hung. `false` is still taken."]);
    });
const [endless, inTools] = ["operations/kubernetes", "tools"].map(endlessIn);
const NEEDS_SOCKET = "The API server takes it only over a WebSocket or SPDY, and the method sends a plain request.";

/**
 * What the release offered, could never do, and no longer offers, each with its reason. A key is an operation's id, or
 * an id and one of its arguments: `{ "acme.events.watch": "It needs a socket.", "acme.logs.get follow": "It never ends." }`
 */
export const WITHDRAWN = {
  ...Object.fromEntries(endless),
  ...Object.fromEntries(inTools),
  "kubernetes.CoreV1Api.connectGetNamespacedPodAttach": NEEDS_SOCKET,
  "kubernetes.CoreV1Api.connectGetNamespacedPodExec": NEEDS_SOCKET,
  "kubernetes.CoreV1Api.connectGetNamespacedPodPortforward": NEEDS_SOCKET,
  "kubernetes.CoreV1Api.connectPostNamespacedPodAttach": NEEDS_SOCKET,
  "kubernetes.CoreV1Api.connectPostNamespacedPodExec": NEEDS_SOCKET,
  "kubernetes.CoreV1Api.connectPostNamespacedPodPortforward": NEEDS_SOCKET,
};
