import { expect, onTestFinished, test } from "vitest";
import { createServer } from "../../dist/index.js";
import { startYoga } from "../support/graphql.js";
import { scratch } from "../support/scratch.js";

const SDL = `
  type Boat { id: ID! name: String }
  type Tail { resume: String }
  type Fleet { things: [Boat] tail: Tail }
  input BoatInput { name: String! tenant: String }
  type Query { fleet(from: String): Fleet }
  type Mutation { addBoat(input: BoatInput!): String  inviteByLogin(login: String): Boat  userLogin(name: String): String }`;
const BOATS = Array.from({ length: 250 }, (_, at) => ({ id: String(at), name: `Boat ${at}` }));

function fleet(_, { from = "0" }) {
  const end = Number(from) + 60;
  return { things: BOATS.slice(Number(from), end), tail: { resume: end < BOATS.length ? String(end) : null } };
}

async function serve(sdk) {
  const service = await startYoga(SDL, { Query: { fleet }, Mutation: { addBoat: (_, { input }) => input.tenant } });
  onTestFinished(() => service.close());
  const server = await createServer({
    sdks: [{ name: "shop", graphql: service.endpoint, allowMutating: true, ...sdk }],
    cacheDir: scratch(),
    log: { debug() {}, info() {}, warn() {}, error() {} },
  });
  onTestFinished(server.close);
  return server;
}

test.each([{ items: "things" }, {}])("a paging rule with %j makes the query ask for what it names", async (rule) => {
  const shop = await serve({ pagination: { "*.fleet": { ...rule, next: "tail.resume", argument: "from" } } });
  const listed = async (args) => (await shop.call("shop.query.fleet", args, { limit: 1000 })).data;
  expect(await listed({})).toEqual(BOATS);
  expect(await listed({ selection: "name" })).toEqual(BOATS.map(({ name }) => ({ name })));
});

test("a fixed argument is supplied inside an input object", async () => {
  const shop = await serve({ fixedArguments: { "*": { tenant: "acme" } } });
  expect((await shop.call("shop.mutation.addBoat", { input: { name: "Ada" } })).data).toBe("acme");
  expect((await shop.call("shop.mutation.addBoat", { input: { name: "Ada", tenant: "b" } })).error.code).toBe("denied");
});

test("a login that only names a user is no credential", async () => {
  const denied = (await (await serve()).list({ all: true })).filter(({ allowed }) => !allowed);
  expect(denied.map(({ id }) => id)).toEqual(["shop.mutation.userLogin"]);
});
