import { join } from "node:path";
import { expect, test } from "vitest";
import { authorizations, forTest, setEnv } from "../auth/backend.js";
import { serve } from "../executor/shop.js";
import { startHttpServer } from "../support/http-server.js";
import { scratch, writeFiles } from "../support/scratch.js";

const profile = (key, region = "us-east-1") =>
  `[profile dev]\nregion=${region}\naws_access_key_id=${key}\naws_secret_access_key=secret-of-${key}\n`;
const fail = (response, status, code, headers) =>
  response.writeHead(status, headers).end(`<Error><Code>${code}</Code><Message>No.</Message></Error>`);
const scopeOf = (authorization) => /Credential=(\w+)\/\d+\/([\w-]+)/.exec(authorization).slice(1).join(" ");

async function serveS3(handle, { config = profile("AKIAOLD"), auth } = {}) {
  const api = await forTest(startHttpServer(handle));
  const folder = scratch({ config });
  setEnv({ AWS_CONFIG_FILE: join(folder, "config") });
  const { call } = await serve({
    sdks: [
      {
        module: "@aws-sdk/client-s3",
        options: { endpoint: api.url, forcePathStyle: true },
        auth: { plugin: "aws", profile: "dev", ...auth },
        allowMutating: true,
      },
    ],
  });
  return { api, folder, call, read: (Bucket = "b") => call("s3.getBucketVersioning", { Bucket }) };
}

test.each([
  [403, "InvalidAccessKeyId"],
  [400, "ExpiredToken"],
])("a rewritten profile is read again after %i %s", async (status, code) => {
  let valid = "AKIAOLD";
  const { folder, read } = await serveS3(({ headers }, response) =>
    headers.authorization.includes(valid) ? response.end() : fail(response, status, code),
  );
  expect((await read()).error).toBeUndefined();
  writeFiles(folder, { config: profile((valid = "AKIANEW")) });
  expect((await read()).error).toBeUndefined();
});

test("a read follows a bucket to its region, beside calls to others; a write is told the region", async () => {
  const { api, call, read } = await serveS3(({ url, headers }, response) => {
    const region = url.split("/")[1];
    if (headers.authorization.includes(`/${region}/`)) response.end();
    else fail(response, 301, "PermanentRedirect", { "x-amz-bucket-region": region });
  });
  const results = await Promise.all(["eu-west-1", "us-east-1", "ap-south-1", "eu-west-1"].map(read));
  expect(results.filter(({ error }) => error)).toEqual([]);
  api.requests.length = 0;
  const write = () => call("s3.putObject", { Bucket: "eu-north-1", Key: "k", Body: "text" });
  expect((await write()).error.message).toContain("The bucket is in eu-north-1");
  expect((await write()).error).toBeUndefined();
  expect(authorizations(api).map(scopeOf)).toEqual(["AKIAOLD us-east-1", "AKIAOLD eu-north-1"]);
});

test("a role is assumed in the profile's region", async () => {
  const sts = await forTest(startHttpServer((_, response) => fail(response, 403, "AccessDenied")));
  const auth = { role_arn: "arn:aws-us-gov:iam::1:role/reader", sts_endpoint: sts.url };
  const { read } = await serveS3(() => {}, { config: profile("AKIAGOV", "us-gov-west-1"), auth });
  await read();
  expect(authorizations(sts).map(scopeOf)).toEqual(["AKIAGOV us-gov-west-1"]);
});

test.each([
  ["PriorRequestNotComplete"],
  ["LimitExceededException"],
  ["BandwidthLimitExceeded"],
  ["TransactionInProgressException"],
  ["RequestTimeout"],
  ["RequestTimeTooSkewed", 403, { date: new Date(Date.now() + 3_600_000).toUTCString() }],
])("a read recovers from %s, as with the SDK's own retries", async (code, status = 400, headers = {}) => {
  const { api, read } = await serveS3((_, response) =>
    api.requests.length > 1 ? response.end() : fail(response, status, code, headers),
  );
  expect((await read()).error).toBeUndefined();
  expect(api.requests).toHaveLength(2);
});
