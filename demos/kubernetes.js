import "../test/support/sandbox.js";
import { startKubernetes } from "../test/support/kubernetes.js";
import { runDemo } from "./transcript.js";

const backend = await startKubernetes();
const title = "Kubernetes: @kubernetes/client-node, against a fake API server";

await runDemo({ title, name: "kubernetes", module: "@kubernetes/client-node", backend }, async (call) => {
  await call("Find an operation", "search_operations", { query: "list pods in a namespace", limit: 3 });
  await call("Read, keeping only three fields", "call_read", {
    operation: "kubernetes.CoreV1Api.listNamespacedPod",
    arguments: { namespace: "shop" },
    select: "(items || @)[].{name: metadata.name, image: spec.containers[0].image, phase: status.phase}",
  });
  await call(
    "Try to delete, which is denied by default",
    "call_write",
    { operation: "kubernetes.CoreV1Api.deleteNamespacedPod", arguments: { namespace: "shop", name: "cart-0" } },
    { expectError: "denied" },
  );
});
