import { descriptionSource } from "../descriptions/source.js";

/** A Swagger 2.0 or OpenAPI 3 description. */
export const openapi = descriptionSource({
  key: "openapi",
  reader: async () => (await import("./read.js")).readOpenApi,
  settingsRead: ({ headers = {}, options }) => [Object.keys(headers), options],
  requests: async () => (await import("./requests/request.js")).requests,
});
