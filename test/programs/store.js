import { sendJson } from "../support/http-server.js";
import { serveCourier } from "../wire/courier.js";

/** The courier, whose `getReport` is a GET and whose other methods are POSTs. `answers` gives a report by its id. */
export async function serveStore({ answers = {}, handle, sdk, config } = {}) {
  const send = async (transport, method, id) => {
    const { status } = await transport(`/${method}/${id}`, { method: method === "getReport" ? "GET" : "POST" });
    if (status !== 200) throw Object.assign(new Error("Request failed"), { status });
    return (await answers[id]?.()) ?? { id };
  };
  const answer = ({ url }, response) => sendJson(response, url.endsWith("/missing") ? 404 : 200, {});
  const store = await serveCourier(send, { handle: handle ?? answer, sdk: { allowMutating: true, ...sdk }, config });
  return { ...store, run: (code, options) => store.server.run(code, options) };
}
