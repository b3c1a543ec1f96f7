const base64 = (text) => Buffer.from(text).toString("base64");

/** Values planted in the cluster, which must never reach an agent. */
export const PLANTED = { env: "planted-pod-password", secret: "planted-database-url" };

function pod(namespace, name, image, phase) {
  const env = [
    { name: "DB_PASSWORD", value: PLANTED.env },
    { name: "MODE", value: "live" },
  ];
  const app = name.replace(/-\d+$/, "");
  return {
    metadata: { name, namespace, labels: { app } },
    spec: { containers: [{ name: app, image, env }] },
    status: { phase },
  };
}

/** As `kubectl apply` leaves it: the data is repeated in an annotation. */
function appliedSecret(namespace, name, data) {
  const applied = JSON.stringify({ apiVersion: "v1", kind: "Secret", metadata: { name, namespace }, data });
  const annotations = { "kubectl.kubernetes.io/last-applied-configuration": applied };
  return { metadata: { name, namespace, annotations }, data, type: "Opaque" };
}

/** Objects by resource name. */
export function seedCluster() {
  return {
    namespaces: ["default", "kube-system", "shop"].map((name) => ({ metadata: { name } })),
    pods: [
      pod("shop", "cart-0", "shop/cart:2.1", "Running"),
      pod("shop", "cart-1", "shop/cart:2.1", "Running"),
      pod("shop", "checkout-0", "shop/checkout:1.7", "Pending"),
      pod("kube-system", "dns-0", "coredns:1.11", "Running"),
    ],
    secrets: [appliedSecret("shop", "db", { url: base64(PLANTED.secret) })],
    configmaps: [{ metadata: { name: "settings", namespace: "shop" }, data: { currency: "EUR" } }],
  };
}
