import { createSchema, createYoga } from "graphql-yoga";
import { startHttpServer } from "./http-server.js";

/** GraphQL Yoga on loopback, at `endpoint`. `before(request, response)` may answer in its place, by returning true. */
export function startYoga(typeDefs, resolvers, options) {
  return serveSchema(createSchema({ typeDefs, resolvers }), options);
}

export async function serveSchema(schema, { before } = {}) {
  const yoga = createYoga({ schema, logging: false, maskedErrors: false });
  const server = await startHttpServer(async (request, response) => {
    if (await before?.(request, response)) return;
    const { method, url, headers, bytes } = request;
    const answer = await yoga.fetch(`http://yoga${url}`, { method, headers, body: bytes.length ? bytes : undefined });
    response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(await answer.text());
  });
  /** What was posted, without introspection. */
  const posted = () =>
    server.requests.filter(({ body }) => body && !body.includes("__schema")).map(({ body }) => JSON.parse(body));
  return { ...server, endpoint: `${server.url}/graphql`, posted };
}
