import { generic } from "../../auth/generic.js";
import type { AuthPlugin } from "../../auth/plugin.js";
import { isRecord, messageOf } from "../../values/shapes.js";

/** As generic, but Stripe sends a request again after a reset connection even with its retries off. */
export const stripe: AuthPlugin = {
  name: "stripe",

  createClient(context) {
    const { exported, options } = context;
    const create: unknown = typeof exported === "function" && Reflect.get(exported, "createNodeHttpClient");
    const chosen = ["httpClient", "maxNetworkRetries", "max_network_retries"].some((name) => options[name]);
    const httpClient: unknown =
      !chosen && typeof create === "function" && Reflect.apply(create, exported, [options.httpAgent]);
    if (!isRecord(httpClient) || typeof httpClient.makeRequest !== "function") return generic.createClient(context);

    const { makeRequest } = httpClient;
    httpClient.makeRequest = async (...parameters: unknown[]): Promise<unknown> => {
      try {
        const response: unknown = await Reflect.apply(makeRequest, httpClient, parameters);
        return response;
      } catch (error) {
        // It decides by the error's code, so the code moves to the cause.
        const closed = isRecord(error) && (error.code === "ECONNRESET" || error.code === "EPIPE");
        throw closed ? new Error(messageOf(error), { cause: error }) : error;
      }
    };
    return generic.createClient({ ...context, options: { ...options, httpClient } });
  },
};
