import { S3 } from "@aws-sdk/client-s3";
import { buildApp } from "fauxqs";
import { startRelay } from "./http-server.js";

/** S3, with one bucket that holds `objects` (keys to bodies). `sdk` is its entry for the config; `env` has its keys. */
export async function startS3({ bucket = "reports", objects = { "a.txt": "first", "2026/b.txt": "second" } } = {}) {
  const app = buildApp({ logger: false });
  await app.listen({ host: "127.0.0.1", port: 0 });
  const relay = await startRelay(app.server.address().port);
  const credentials = { accessKeyId: "AKIALOCALTESTKEY0000", secretAccessKey: "local-aws-secret-key" };
  const options = { endpoint: relay.url, region: "us-east-1", forcePathStyle: true };

  const direct = new S3({ ...options, credentials });
  await direct.createBucket({ Bucket: bucket });
  for (const [Key, Body] of Object.entries(objects)) await direct.putObject({ Bucket: bucket, Key, Body });
  relay.requests.length = 0;
  return {
    ...relay,
    bucket,
    direct,
    sdk: { module: "@aws-sdk/client-s3", options },
    env: { AWS_ACCESS_KEY_ID: credentials.accessKeyId, AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey },
    close: () => Promise.all([direct.destroy(), relay.close(), app.close()]),
  };
}
