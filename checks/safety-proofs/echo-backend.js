import { sendJson, startHttpServer } from "../../test/support/http-server.js";

/** Typed SDKs drop the fields that they do not know, so the echo is put in some that most models have. */
const COMMON_FIELDS = ["message", "kind", "id", "sid", "account_sid", "url", "friendly_name", "gitVersion"];

/** Kubernetes's generic client looks a kind up before it sends the real request. */
const RESOURCES = [{ kind: "sample", name: "samples", namespaced: false }];

/** Records each request, and answers with its URL and headers. Set `status` to have it fail. `extra` is echoed too. */
export async function startEchoBackend(extra = "") {
  const backend = await startHttpServer(({ url, headers }, response) => {
    const basic = Buffer.from(/^Basic (.*)/.exec(headers.authorization)?.[1] ?? "", "base64").toString();
    // Without the names or schemes by which a credential could be recognised.
    const bare = [headers.authorization?.split(" ").at(-1), basic, extra].filter(Boolean);
    const encoded = bare.flatMap((one) => [one, encodeURIComponent(one), btoa(one), btoa(`a${one}`), btoa(`ab${one}`)]);
    const echo = [...encoded, url].join(" ");
    const item = Object.fromEntries(COMMON_FIELDS.map((field) => [field, echo]));
    response.setHeader("x-echo", echo);
    if (backend.status !== 200)
      return sendJson(response, backend.status, { ...item, headers, error: { message: echo } });
    // The status ends OpenAI's polling helpers.
    const status = url.startsWith("/v1/files/") ? "processed" : "completed";
    const lists = { items: [item], data: [item], meta: { key: "items" }, has_more: false, resources: RESOURCES };
    sendJson(response, 200, { ...item, ...lists, headers, ...(url.startsWith("/v1/") && { status }) });
  });
  return Object.assign(backend, { status: 200 });
}
