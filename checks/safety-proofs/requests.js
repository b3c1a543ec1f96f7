/** The reads that send a POST. Model-labelled: each only looks something up or computes. Any other fails the proofs. */
export const POST_READS = new Set([
  "github.rest.orgs.listAttestationsBulk",
  "github.rest.users.listAttestationsBulk",
  "openai.vectorStores.search",
  "openai.responses.inputTokens.count",
  "openai.beta.responses.inputTokens.count",
]);

/** Their arguments give the route, so the request that they happen to send says nothing of what they can do. */
export const takesAnyRoute = (id) =>
  /^(?:github\.(?:request|paginate)|stripe\.rawRequest|openai\.(?:request|get|post|put|patch|delete))(?:\.iterator)?$/.test(
    id,
  );

/** These have a host written into them that no setting moves, so they are never called, and must not be permitted. */
export const OWN_HOST = new Set(["twilio.validateSslCert"]);

/** Whether a request that `id` sent could change something. */
export function mutates(id, request) {
  // A raw `get` takes any route but no verb, so it is judged by what it sends.
  if (takesAnyRoute(id) && !id.endsWith(".get")) return true;
  if (request.method === "POST") return !POST_READS.has(id);
  return !isGet(request) || isTunnel(request);
}

export const isGet = ({ method }) => method === "GET" || method === "HEAD";

/** Kubernetes runs a command or forwards a request on these routes, whatever the verb. */
export const isTunnel = ({ url }) => /\/(?:pods|nodes|services)\/[^/]+\/(?:exec|attach|portforward|proxy)\b/.test(url);
