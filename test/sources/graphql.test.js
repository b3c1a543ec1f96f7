import { join } from "node:path";
import { GraphQLError } from "graphql";
import { jsonSchemaBuilder } from "json-graphql-server/node";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { createServer } from "../../dist/index.js";
import { serveSchema, startYoga } from "../support/graphql.js";
import { connect } from "../support/mcp-client.js";
import { scratch } from "../support/scratch.js";

const SDL = `
  scalar JSON
  enum Kind { SLOOP KETCH }
  "A vessel in the yard."
  type Boat { id: ID! name: String! kind: Kind password: String berth: String old: String @deprecated(reason: "gone")
    photo(size: Int!): String owner: Person trips(first: Int, after: String): BoatConnection root: Query }
  type Person { login: String! name: String }
  union Found = Boat | Person
  type PageInfo { hasNextPage: Boolean! hasPreviousPage: Boolean! startCursor: String endCursor: String }
  type BoatEdge { cursor: String! fee: Int node: Boat }
  type BoatConnection { nodes: [Boat] edges: [BoatEdge] pageInfo: PageInfo! totalCount: Int }
  type EdgeConnection { edges: [BoatEdge] pageInfo: PageInfo! }
  type Batch { items: [Boat] nextToken: String }
  input BoatInput { name: String! kind: Kind = SLOOP note: String parts: [BoatInput!] extra: JSON }
  type Complaint { field: [String] message: String! }
  type Payload { boat: Boat userErrors: [Complaint!]! }
  type Session { token: String }
  type DockMutations { paint(colour: String!): String  deleteAll: Boolean }
  type Query {
    "Look up one boat. It is found by its id."
    boat(id: ID!): Boat
    boats(first: Int, after: String, last: Int, before: String): BoatConnection
    moored(first: Int!, after: String): EdgeConnection
    listBoats(limit: Int, nextToken: String): Batch
    search: [Found]
    echo(text: String, count: Int, json: JSON): JSON
    fail(code: String): String
    relay: Query
  }
  type Mutation { addBoat(input: BoatInput!): Payload  boatDelete(id: ID!): Boolean  launch: Boat  createToken: Session  dock: DockMutations }
  type Subscription { arrived: Boat }`;

const BOATS = Array.from({ length: 250 }, (_, at) => ({ id: String(at + 1), name: `Boat ${at + 1}`, kind: "SLOOP" }));
const done = [];

function connection({ first, after, last }, most = 100) {
  if (first !== undefined && last !== undefined) throw new GraphQLError("Give first or last, not both.");
  if (first > most) throw new GraphQLError(`The page size is over the maximum of ${most}.`);
  const start = last ? BOATS.length - last : Number(after ?? 0);
  const nodes = BOATS.slice(start, start + (first ?? last ?? 5));
  const end = start + nodes.length;
  const pageInfo = {
    hasNextPage: end < BOATS.length,
    hasPreviousPage: start > 0,
    startCursor: String(start + 1),
    endCursor: String(end),
  };
  return { nodes, edges: nodes.map((node) => ({ node, cursor: node.id, fee: 3 })), pageInfo, totalCount: BOATS.length };
}

const resolvers = {
  Query: {
    boat: (_, { id }) => BOATS[id - 1],
    boats: (_, args) => connection(args),
    moored: (_, args) => connection(args, 50),
    listBoats(_, { limit = 10, nextToken }) {
      const { nodes, pageInfo } = connection({ first: limit, after: nextToken });
      return { items: nodes, nextToken: pageInfo.hasNextPage ? pageInfo.endCursor : null };
    },
    search: () => [BOATS[0], { login: "ann", name: "Ann" }],
    echo: (_, args) => args,
    fail(_, { code }) {
      throw new GraphQLError("It did not work", { extensions: { code } });
    },
  },
  Found: { __resolveType: ({ login }) => (login ? "Person" : "Boat") },
  Boat: {
    owner: () => ({ login: "ann" }),
    password: ({ id }) => (id === "7" ? "hunter2-hunter2" : null),
    photo: (_, { size }) => `photo-${size}`,
    trips: (_, args) => connection(args),
    berth: ({ id }) => (id === "200" ? new GraphQLError("The harbour is down") : "A"),
  },
  Mutation: {
    addBoat(_, { input }) {
      if (input.name === "Taken") return { userErrors: [{ field: ["name"], message: "is taken" }] };
      done.push(input);
      return { boat: { id: "999", ...input }, userErrors: [] };
    },
    launch: () => ({ id: "1000" }),
    dock: () => ({ paint: ({ colour }) => colour, deleteAll: () => done.push("deleteAll") > 0 }),
  },
};

const quiet = { debug() {}, info() {}, warn() {}, error() {} };
let backend, shop;
const serve = (more, general) =>
  createServer({ sdks: [{ name: "shop", graphql: backend.endpoint, ...more }], log: quiet, ...general });

beforeAll(async () => {
  backend = await startYoga(SDL, resolvers);
  shop = await serve(
    { allowMutating: true, redact: { fields: ["login"] }, maxRetries: 0 },
    { maxResponseChars: 200_000 },
  );
});
afterAll(() => Promise.all([shop.close(), backend.close()]));
beforeEach(() => void (backend.requests.length = done.length = 0));

describe("the catalog", () => {
  test("has queries as reads and mutations as writes, and a group's fields as operations of their own", async () => {
    const effects = Object.fromEntries((await shop.list({ all: true })).map(({ id, effect }) => [id, effect]));
    expect(effects).toMatchObject({
      "shop.query.boat": "read",
      "shop.mutation.addBoat": "write",
      "shop.mutation.boatDelete": "destructive",
      "shop.mutation.dock.deleteAll": "destructive",
    });
    expect(Object.keys(effects).filter((id) => /relay|arrived|dock$/.test(id))).toEqual([]);
    expect(await shop.call("shop.mutation.dock.paint", { colour: "red" })).toEqual({ data: "red" });
    expect(done).toEqual([]);
  });

  test("is searched by its docs", async () => {
    expect((await shop.search("look up a boat")).data[0]).toMatchObject({
      id: "shop.query.boat",
      summary: "Look up one boat.",
    });
  });

  test("describes enough of a type to write a selection, and opens more by a path", async () => {
    const { data } = await shop.describe("shop.query.boat");
    expect(data.returns).toBe("{id, name, kind, password, berth}");
    expect(data.inputSchema.required).toEqual(["id"]);
    expect(data.inputSchema.properties.selection.description).toContain(
      "photo(size!) owner { login name } trips(first after) { nodes { id name",
    );
    const trips = await shop.describe("shop.query.boat", "selection.trips");
    expect(trips.data.inputSchema.description.split("\n")).toEqual([
      "trips(first: Int, after: String): BoatConnection",
      'Its fields, each described at path "selection.trips.NAME":',
      ...["nodes: [Boat]", "edges: [BoatEdge]", "pageInfo: PageInfo!", "totalCount: Int"],
    ]);
    expect((await shop.describe("shop.query.search", "selection.Boat.kind")).data.inputSchema.description).toBe(
      "kind: Kind\nOne of: SLOOP, KETCH",
    );
  });
});

describe("a call", () => {
  test("gets the scalar fields unless it selects", async () => {
    expect(await shop.call("shop.query.boat", { id: 2 })).toEqual({
      data: { id: "2", name: "Boat 2", kind: "SLOOP", password: null, berth: "A" },
    });
    const selection = "{ title: name small: photo(size: 1) big: photo(size: 9) owner { name } } # done";
    expect(await shop.call("shop.query.boat", { id: "2", selection })).toEqual({
      data: { title: "Boat 2", small: "photo-1", big: "photo-9", owner: { name: null } },
    });
    expect(await shop.call("shop.query.boat", { id: 9999 })).toEqual({ data: null });
  });

  test("gets each member of a union, though two give one name different types", async () => {
    const { data } = await shop.call("shop.query.search");
    expect(data).toMatchObject([
      { __typename: "Boat", name: "Boat 1" },
      { __typename: "Person", name: "Ann" },
    ]);
  });

  test("sends its arguments as variables", async () => {
    const args = {
      text: '") { id } } mutation { launch { id } } # delete from boats',
      json: { a: [1, null] },
      count: null,
    };
    expect((await shop.call("shop.query.echo", args)).data).toEqual(args);
    const [{ query, variables }] = backend.posted();
    expect(query).toBe("query($text:String$count:Int$json:JSON){echo(text:$text count:$count json:$json)}");
    expect(variables).toEqual(args);
  });

  test.each([
    ["nmae", 'Did you mean "name"'],
    ["owner", "must have a selection of subfields"],
    ["photo", 'argument "size"'],
    ["id } search { __typename", "Syntax Error"],
    ["id } { search { __typename }", "closes a brace"],
    ["id } } mutation { launch { id", "Syntax Error"],
    ["{ id } mutation { launch { id } }", "closes a brace"],
    ["root { search { __typename } }", "leads back to a root type"],
    ["__schema { types { name } }", 'Cannot query field "__schema"'],
    ["photo(size: $id)", "uses the variable"],
    ["...Parts", "uses the fragment"],
    ["id @defer", "uses the directive"],
    ["plain: password", "cannot take an alias"],
    ["owner { who: login }", "cannot take an alias"],
    ["id ".repeat(3000), "2000 tokens"],
    [`${"trips { nodes { ".repeat(11)} id ${"}}".repeat(11)}`, "nested more than 20"],
  ])("is refused the selection in case %#", async (selection, reason) => {
    for (const dryRun of [true, false]) {
      const { error } = await shop.call("shop.query.boat", { id: 1, selection }, { dryRun });
      expect(error).toMatchObject({ code: "invalid_arguments", message: expect.stringContaining(reason) });
    }
    expect(backend.requests).toEqual([]);
  });

  test("is refused a value that its type cannot hold", async () => {
    expect((await shop.call("shop.query.echo", { count: 1.5 })).error.message).toMatch(/^count: Int cannot represent/);
    const input = { name: "A", parts: [{ name: "B", kind: "RAFT" }] };
    expect((await shop.call("shop.mutation.addBoat", { input })).error.code).toBe("invalid_arguments");
    expect(backend.requests).toEqual([]);
  });
});

describe("a list", () => {
  const ids = BOATS.map(({ id }) => ({ id }));

  test.each(["boats", "moored", "listBoats"])("%s is drained, and continued by a cursor", async (field) => {
    const start = await shop.call(`shop.query.${field}`, { selection: "id" }, { limit: 130 });
    const rest = await shop.call(
      `shop.query.${field}`,
      { selection: "id" },
      { limit: 500, cursor: start.page.nextCursor },
    );
    expect([...start.data, ...rest.data]).toEqual(ids);
    expect(rest.page).toEqual({ count: 120 });
    expect(rest.notice).toBeUndefined();
  });

  test("takes a selection that is written for the connection", async () => {
    const get = (selection) => shop.call("shop.query.boats", { selection }, { limit: 2 });
    expect((await get("nodes { id }")).data).toEqual(ids.slice(0, 2));
    expect((await get("edges { node { id } } pageInfo { hasPreviousPage }")).data).toEqual(ids.slice(0, 2));
    expect((await get("edges { fee node { id } }")).data[1]).toEqual({ fee: 3, node: { id: "2" } });
    expect(await get("totalCount id")).toMatchObject({ data: ids.slice(0, 2), rest: { totalCount: 250 } });
  });

  test("takes a null for no paging argument", async () => {
    const args = { first: null, after: null, last: null, before: null, selection: "id" };
    expect((await shop.call("shop.query.boats", args, { limit: 120 })).data).toEqual(ids.slice(0, 120));
  });

  test("read from its end says how to get what comes before", async () => {
    const { data, notice } = await shop.call("shop.query.boats", { last: 2, selection: "id" });
    expect(data).toEqual(ids.slice(-2));
    expect(notice).toContain('before: "249"');
  });

  test("inside an answer says that it is only a part", async () => {
    const { data, notice } = await shop.call("shop.query.boat", {
      id: 1,
      selection: "trips(first: 2) { nodes { id } }",
    });
    expect(data).toEqual({ trips: { nodes: ids.slice(0, 2) } });
    expect(notice).toBe('The list in trips is only a part: the service has more. Select it again with after: "2".');
  });

  test("that pages by number is drained by the rules for SDKs", async () => {
    const posts = Array.from({ length: 230 }, (_, at) => ({ id: at + 1, title: `Post ${at}`, state: "open" }));
    const blog = await serveSchema(jsonSchemaBuilder({ posts }));
    const server = await serve({ graphql: blog.endpoint });
    const { data, notice } = await server.call("shop.query.allPosts", {}, { limit: 1000 });
    const alike = await server.call("shop.query.allPosts", { selection: "state" }, { limit: 1000 });
    await Promise.all([server.close(), blog.close()]);
    expect(data.map(({ title }) => title)).toEqual(posts.map(({ title }) => title));
    expect(notice).toBeUndefined();
    expect(alike).toEqual({ data: posts.map(({ state }) => ({ state })), page: { count: 230 } });
  });
});

describe("errors in a 200", () => {
  test.each([
    ["NOT_FOUND", "not_found"],
    ["UNAUTHENTICATED", "auth"],
    ["RATE_LIMITED", "rate_limited"],
    [undefined, "sdk_error"],
  ])("with the code %s are %s", async (given, code) => {
    const { error, data } = await shop.call("shop.query.fail", { code: given });
    expect(error).toMatchObject({ code, message: "It did not work (at fail)." });
    expect(data).toBeUndefined();
  });

  test("beside data are a notice, on whichever page they come", async () => {
    const { data, notice } = await shop.call("shop.query.boats", { selection: "berth" }, { limit: 250 });
    expect(data.slice(198, 201)).toEqual([{ berth: "A" }, { berth: null }, { berth: "A" }]);
    expect(notice).toBe("The data is partial, and null where it failed: The harbour is down (at boats.nodes.berth).");
  });

  test("a mutation that is turned down in its payload is not reported as done", async () => {
    const { error } = await shop.call("shop.mutation.addBoat", { input: { name: "Taken" }, selection: "boat { id }" });
    expect(error.message).toBe("The mutation was turned down, with userErrors: is taken (at name).");
  });

  test("a mutation whose result cannot be read is not reported as undone", async () => {
    expect((await shop.call("shop.mutation.launch")).error.code).toBe("outcome_unknown");
    expect(backend.posted()).toHaveLength(1);
  });
});

describe("as for any SDK", () => {
  test("a write is denied, previewed or sent", async () => {
    const input = { name: "Wren", note: null };
    const reader = await serve();
    expect((await reader.call("shop.mutation.addBoat", { input })).error.code).toBe("denied");
    await reader.close();
    expect(await shop.call("shop.mutation.addBoat", { input }, { dryRun: true })).toMatchObject({
      arguments: { input },
    });
    expect(done).toEqual([]);
    expect((await shop.call("shop.mutation.addBoat", { input })).data).toMatchObject({
      boat: { id: "999", name: "Wren" },
      userErrors: [],
    });
    expect(done).toEqual([{ ...input, kind: "SLOOP" }]);
  });

  test("secrets are redacted, and an operation that mints one is denied", async () => {
    expect(JSON.stringify(await shop.call("shop.query.boat", { id: 7 }))).toContain('"password":"***REDACTED***"');
    expect((await shop.call("shop.mutation.createToken")).error.hint).toContain("allow_sensitive");
  });

  test("a program gets a whole connection", async () => {
    expect(await shop.run('return (await shop.query.boats({ selection: "id" })).length')).toMatchObject({ data: 250 });
  });

  test("an MCP client is served from the flag, with the token as a bearer", async () => {
    const client = await connect(["--graphql", backend.endpoint], { env: { API_TOKEN: "token-of-the-shop" } });
    const { data } = await client.call("api_query_boat", { id: 3, selection: "name" }).finally(() => client.close());
    expect(data).toEqual({ name: "Boat 3" });
    expect(new Set(backend.requests.map(({ headers }) => headers.authorization))).toEqual(
      new Set(["Bearer token-of-the-shop"]),
    );
  });
});

describe("a schema file", () => {
  const withSchema = async (name, content) => {
    const server = await serve({ schema: join(scratch({ [name]: content }), name) });
    return server.call("shop.query.boat", { id: 1, selection: "name" }).finally(() => server.close());
  };

  test("of introspection JSON stands in for asking", async () => {
    const { getIntrospectionQuery } = await import("graphql");
    const body = JSON.stringify({ query: getIntrospectionQuery() });
    const answer = await fetch(backend.endpoint, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body,
    });
    expect(await withSchema("shop.json", await answer.text())).toEqual({ data: { name: "Boat 1" } });
    expect(backend.requests).toHaveLength(2);
  });

  test.each([
    ["whole", SDL],
    ["in UTF-16 with CRLF", Buffer.from(`\ufeff${SDL.replaceAll("\n", "\r\n")}`, "utf16le")],
    [
      "with parts that it never declares",
      'extend type Query { boat(id: ID!): Boat } type Boat @key(fields: "id") { name: String name: String at: AWSDate }',
    ],
  ])("of SDL loads %s", async (_, text) => {
    expect(await withSchema("shop.graphql", text)).toEqual({ data: { name: "Boat 1" } });
    expect(backend.requests).toHaveLength(1);
  });

  test.each([
    ["type Query {\n  boat: \n}", "shop.graphql:3:1: Syntax Error"],
    ["type Boat { id: ID }", "neither a query nor a mutation type"],
    ['{"openapi": "3.1.0"}', "holds no __schema"],
    [`type Query { a: ${"[".repeat(50_000)} }`, "nested too deeply"],
  ])("that is wrong says how, in case %#", async (text, reason) => {
    expect((await withSchema("shop.graphql", text)).error).toMatchObject({
      code: "sdk_unavailable",
      message: expect.stringContaining(reason),
    });
  });
});
