import { expect, test } from "vitest";
import { recordedSdks } from "./recorded.js";

const { serve, requests } = await recordedSdks();
const server = await serve();
const listings = new Map((await server.list({ all: true })).map((listing) => [listing.id, listing]));
const under = (prefix, names) => names.split(/\s+/).map((name) => `${prefix}.${name}`);

const WRITES = {
  "a read-like name that sends another verb": [
    ...under("rest.items", "getDirectly getByConstant getEither getReport"),
    "untyped.notes.getLower",
  ],
  "a write through a helper, a sibling or a base class": [
    ...under("rest.items", "getByHelper getBySibling getByBase getElseCreate"),
    "untyped.notes.getWiped",
  ],
  "a write after a GET": under("rest.items", "getThenSibling getThenPrivate getThenFunction getThenPost"),
  "a route that names a write": [...under("rest.items", "getNextNumber listStale checkOptOut"), "rpc.getAway"],
  "a name with a write in it": [
    "rest.items.getOrCreate",
    ...under("rpc", "getOrCreate findAndModify getdel checkout listAndPurge fetchAndLock getAndFrobnicate"),
    ...under("rpc", "getForUpdate findOrNew getWithLock findReplace resolve returnBook"),
  ],
  "docs that reveal a write": [
    ...under("rest.items", "getDocumented getOnce"),
    ...under("rpc", "getJob getTicket getFolder getDraft fetchMail getTag"),
  ],
  "a method that can do anything": [
    ...under("rest", "request fetchJson items.getAs"),
    ...under("rpc", "send graphql query queryRows eval exec proxy getAnything"),
  ],
  "a method that needs a local path": under("rest.items", "download compare"),
  "a chain with a step that writes": under("rest", "openSession.getStatus workspace.getStatus"),
};

test.each(Object.entries(WRITES))("denies %s", async (_, ids) => {
  for (const id of ids) {
    expect(listings.get(id)?.effect, id).toMatch(/write|destructive/);
    expect((await server.call(id, { id: "1" })).error.code, id).toBe("denied");
  }
  expect(requests).toEqual([]);
});

test.each([
  ["rest.items.release", { id: "1" }],
  ["rest.items.updates", {}],
  ["rest.items.updateHistory", { id: "1" }],
  ["rest.items.getDeleted", {}],
  ["rest.items.getImportAndExport", {}],
  ["rest.items.getByUrl", { url: "a" }],
  ["rest.items.getContent", { id: "1" }],
  ["rest.items.waitUntilReady", { id: "1" }],
  ["rest.session.getStatus", { id: "1" }],
  ["rest.keys.list", {}],
  ["rest.keys.getTokenCount", {}],
  ["untyped.notes.get", { id: "1" }],
])("permits %s, which sends a GET", async (id, args) => {
  expect((await server.call(id, args)).error).toBeUndefined();
  expect(requests.map(({ method }) => method)).toEqual(["GET"]);
});

test("permits a search by POST, and the reads of an SDK that posts everything", () => {
  const ids = under("rpc", "getUser listUsers getProfile fetchOrders readNote listAdmins getCheckout");
  expect(["rest.items.search", ...ids].filter((id) => !listings.get(id).allowed)).toEqual([]);
});

test("marks exactly the operations that return a credential as sensitive", () => {
  const sensitive = [...listings.values()].filter((listing) => listing.sensitive).map(({ id }) => id);
  expect(sensitive.sort()).toEqual(under("rest.keys", "getApiKey getAuthHeaders getCredentials revealSecret"));
});
