import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { BlobServiceClient } from "@azure/storage-blob";
import { freePort, startRelay } from "./http-server.js";

const MAIN = createRequire(import.meta.url).resolve("azurite/dist/src/blob/main.js");
const FLAGS = ["--disableTelemetry", "--inMemoryPersistence", "--skipApiVersionCheck", "--silent"];

/** Azure Blob Storage, which checks its key, with one container that holds `blobs` (names to texts or buffers). */
export async function startAzurite({
  container = "reports",
  blobs = { "a.txt": "first", "2026/b.txt": "second" },
} = {}) {
  const [account, key] = ["localaccount", btoa("local-azure-account-key")];
  const port = await freePort();
  const child = spawn(process.execPath, [MAIN, ...FLAGS, "--blobHost", "127.0.0.1", "--blobPort", `${port}`], {
    env: { ...process.env, AZURITE_ACCOUNTS: `${account}:${key}` },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(child, "exit");
  await new Promise((resolve, reject) => {
    child.stdout.on("data", (text) => /successfully listens/.test(text) && resolve());
    ended.then(([code]) => reject(new Error(`Azurite ended with ${code}`)), reject);
  });

  const relay = await startRelay(port);
  const accountUrl = `${relay.url}/${account}`;
  const connectionString = `DefaultEndpointsProtocol=http;AccountName=${account};AccountKey=${key};BlobEndpoint=${accountUrl};`;
  const direct = BlobServiceClient.fromConnectionString(connectionString);
  const { containerClient } = await direct.createContainer(container);
  for (const [name, body] of Object.entries(blobs)) {
    await containerClient.uploadBlockBlob(name, body, Buffer.byteLength(body));
  }
  relay.requests.length = 0;
  return {
    ...relay,
    account,
    key,
    accountUrl,
    container,
    direct,
    sdk: { name: "blob", module: "@azure/storage-blob" },
    env: { AZURE_STORAGE_CONNECTION_STRING: connectionString },
    close: () => Promise.all([relay.close(), child.kill("SIGKILL"), ended]),
  };
}
