// Real SDKs whose paging no emulator serves.
import { ResourceManagementClient } from "@azure/arm-resources";
import { Storage } from "@google-cloud/storage";
import { expect, onTestFinished, test } from "vitest";
import { serve } from "../executor/shop.js";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { follow, itemsOf } from "./follow.js";

const IDS = ["0", "1", "2", "3", "4", "5", "6"];

/** The two items from `start`, and where the next two are. */
function pageFrom(start) {
  const at = Number(start ?? 0);
  const items = IDS.slice(at, at + 2).map((id) => ({ id, name: id }));
  return { items, next: at + 2 < IDS.length ? String(at + 2) : null };
}

async function open(answer, sdkFor) {
  const fake = await startHttpServer(({ url, body }, response) => {
    const { pathname, searchParams } = new URL(url, fake.url);
    const query = { ...Object.fromEntries(searchParams), ...(body && JSON.parse(body)) };
    const sent = answer(query, pathname, fake.url);
    if (typeof sent === "string") response.end(sent);
    else sendJson(response, 200, sent);
  });
  onTestFinished(() => fake.close());
  const server = await serve({ sdks: [{ name: "sdk", ...sdkFor(fake) }] });
  const all = async (id, args, select = "[].name") =>
    itemsOf(await follow(server, `sdk.${id}`, args, { limit: 3, select }));
  return { server, all, fake };
}

test("Notion pages by next_cursor, in a query or a body", async () => {
  const { all } = await open(
    ({ start_cursor }) => {
      const { items, next } = pageFrom(start_cursor);
      return { object: "list", results: items, next_cursor: next, has_more: next !== null };
    },
    ({ url }) => ({ module: "@notionhq/client", options: { auth: "local-token", baseUrl: url } }),
  );
  expect(await all("users.list", {})).toEqual(IDS);
  expect(await all("search", { query: "plan" })).toEqual(IDS);
});

test("OpenAI pages by the last id, and its page object's machinery stays out", async () => {
  const { all, server } = await open(
    ({ after }) => {
      const { items, next } = pageFrom(after && Number(after) + 1);
      return { object: "list", data: items, has_more: next !== null };
    },
    ({ url }) => ({ module: "openai", options: { apiKey: "local-key", baseURL: url } }),
  );
  expect(await all("files.list", {})).toEqual(IDS);
  expect((await server.call("sdk.files.list")).rest).toEqual({ object: "list", has_more: false });
  expect((await server.call("sdk.models.list")).page).toEqual({ count: 2 });
});

test("Stripe pages a search by next_page, and a v2 list by the query of next_page_url", async () => {
  const { all, fake } = await open(
    ({ page }, path) => {
      const { items, next } = pageFrom(page);
      if (path.startsWith("/v2")) return { data: items, next_page_url: next && `/elsewhere?page=${next}` };
      return { object: "search_result", data: items, has_more: next !== null, next_page: next };
    },
    ({ port }) => ({ module: "stripe", options: { key: "sk_test_local", host: "127.0.0.1", port, protocol: "http" } }),
  );
  expect(await all("customers.search", { query: "name:'a'" })).toEqual(IDS);
  expect(await all("v2.core.eventDestinations.list", {})).toEqual(IDS);
  expect(fake.requests.filter(({ url }) => url.includes("elsewhere"))).toEqual([]);
});

test("S3 sends both parts of a two-part marker", async () => {
  const { all } = await open(
    (query) => {
      const { items, next } = pageFrom(query["key-marker"] === "k" ? query["version-id-marker"] : 0);
      const versions = items.map(({ id }) => `<Version><Key>k</Key><VersionId>${id}</VersionId></Version>`);
      const markers = next ? `<NextKeyMarker>k</NextKeyMarker><NextVersionIdMarker>${next}</NextVersionIdMarker>` : "";
      return `<ListVersionsResult><IsTruncated>${!!next}</IsTruncated>${markers}${versions.join("")}</ListVersionsResult>`;
    },
    ({ url }) => {
      const credentials = { accessKeyId: "local", secretAccessKey: "local-secret" };
      const options = { endpoint: url, region: "us-east-1", forcePathStyle: true, credentials };
      return { module: "@aws-sdk/client-s3", options };
    },
  );
  expect(await all("listObjectVersions", { Bucket: "reports" }, "[].VersionId")).toEqual(IDS);
});

test("Cloud Storage's tuples are paged by hand, or unwrapped", async () => {
  const { all, server, fake } = await open(
    ({ pageToken }, path) => {
      const { items, next } = pageFrom(pageToken);
      return path.endsWith("/o") ? { items, prefixes: ["x/"], nextPageToken: next ?? undefined } : { name: "reports" };
    },
    ({ url }) => ({ module: "@google-cloud/storage", instance: new Storage({ apiEndpoint: url, projectId: "local" }) }),
  );
  const bucket = { name: "reports" };
  expect(await server.call("sdk.bucket.getFiles", bucket, { limit: 2 })).toMatchObject({ rest: { prefixes: ["x/"] } });
  expect(fake.requests).toHaveLength(1);
  expect(await all("bucket.getFiles", bucket)).toEqual(IDS);
  expect(await server.call("sdk.bucket.getMetadata", bucket)).toEqual({ data: { name: "reports" } });
  expect(await server.call("sdk.bucket.exists", bucket)).toEqual({ data: true });
});

test("Azure Resource Manager resumes from the next link in a cursor", async () => {
  const { all, fake } = await open(
    ({ skip }, path, url) => {
      const { items, next } = pageFrom(skip);
      return { value: items, nextLink: next ? `${url}${path}?skip=${next}` : undefined };
    },
    ({ url }) => {
      const credential = { getToken: async () => ({ token: "local", expiresOnTimestamp: Infinity }) };
      const instance = new ResourceManagementClient(credential, "sub", {
        endpoint: url,
        allowInsecureConnection: true,
      });
      // It sends a bearer token over HTTPS alone.
      instance.pipeline.removePolicy({ name: "bearerTokenAuthenticationPolicy" });
      return { module: "@azure/arm-resources", instance };
    },
  );
  expect(await all("resourceGroups.list", {})).toEqual(IDS);
  expect(fake.requests).toHaveLength(5);
});
