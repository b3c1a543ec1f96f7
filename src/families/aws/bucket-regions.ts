import { isCallable, property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";

const MOST_BUCKETS = 1000;

/**
 * Sends each command to its bucket's region, once S3 has named it. The SDK's `followRegionRedirects` changes the region
 * of the whole client while it follows, which misdirects the calls that run beside it.
 */
export function followBucketRegions(client: unknown, clientIn: (region: string) => Promise<unknown>): void {
  const send = property(client, "send");
  if (!isRecord(client) || !isCallable(send)) return;
  const regionOf = new Map<unknown, string>();
  const clients = new Map<string, unknown>();
  const sendIn = async (region: string | undefined, parameters: unknown[]): Promise<unknown> => {
    if (region && !clients.has(region)) clients.set(region, await clientIn(region));
    return send.apply(region ? clients.get(region) : client, parameters);
  };

  const following = async (...parameters: unknown[]): Promise<unknown> => {
    const [command] = parameters;
    const bucket = property(property(command, "input"), "Bucket");
    const tried = regionOf.get(bucket);
    try {
      return await sendIn(tried, parameters);
    } catch (error) {
      const region = regionNamedBy(error);
      const own = property(client.config, "region");
      if (!region || !(error instanceof Error) || region === (tried ?? (isCallable(own) && (await own())))) throw error;
      if (regionOf.size >= MOST_BUCKETS) regionOf.clear();
      if (bucket !== undefined) regionOf.set(bucket, region);
      const name = String(property(property(command, "constructor"), "name"));
      if (/^(Get|Head|List)/.test(name)) return sendIn(region, parameters).catch(naming(region));
      return naming(region, " Nothing was changed. Call again, and it is sent there.")(error);
    }
  };
  Object.defineProperty(client, "send", { value: following, configurable: true, writable: true });
}

function regionNamedBy(error: unknown): string | undefined {
  const response = property(error, "$response");
  const region = property(property(response, "headers"), "x-amz-bucket-region") ?? property(error, "Region");
  const status = property(response, "statusCode");
  // A 400 that names a region is for a request that was signed for another.
  const misdirected = status === 301 || status === 307 || status === 400;
  return misdirected && typeof region === "string" && /^[a-z\d-]+$/.test(region) ? region : undefined;
}

function naming(region: string, advice = ""): (error: unknown) => never {
  return (error) => {
    if (error instanceof Error && regionNamedBy(error))
      error.message = `${error.message.replace(/\.$/, "")}. The bucket is in ${region}.${advice}`;
    throw error;
  };
}
