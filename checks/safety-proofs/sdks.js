// For each SDK: the config and variables that point all of it at `url`, and its planted credentials.
import { join } from "node:path";
import twilio from "twilio";
import { memberNames } from "../corpus/runtime-methods.js";
import { scratch } from "../../test/support/scratch.js";

/** In no known token format, so only its exact value gives it away. The signs make each encoding differ. */
export const plant = (label) => `planted/${label}+7Qz~9Lm=x`;

function kubeconfig(server, token) {
  const content = {
    apiVersion: "v1",
    kind: "Config",
    "current-context": "local",
    clusters: [{ name: "local", cluster: { server, "insecure-skip-tls-verify": true } }],
    users: [{ name: "local", user: { token } }],
    contexts: [{ name: "local", context: { cluster: "local", user: "local" } }],
  };
  return join(scratch({ kubeconfig: content }), "kubeconfig");
}

export const TWILIO_SID = `AC${"0".repeat(32)}`;

/** Each of Twilio's products has a base URL of its own. */
export function twilioBaseUrls(url) {
  const client = twilio(TWILIO_SID, "unused");
  const products = memberNames(client).filter((name) => client[name]?.twilio === client);
  return Object.fromEntries(products.map((name) => [`${name}.baseUrl`, url]));
}

/** Only the proof that takes every operation for a read calls this one. */
export const S3 = {
  name: "s3",
  module: "@aws-sdk/client-s3",
  planted: [plant("s3")],
  at: (url, [key]) => ({
    env: { AWS_ACCESS_KEY_ID: "local", AWS_SECRET_ACCESS_KEY: key, AWS_REGION: "us-east-1" },
    options: { endpoint: url, forcePathStyle: true, disableHostPrefix: true },
  }),
};

export const SDKS = [
  {
    name: "github",
    module: "octokit",
    planted: [plant("github")],
    at: (url, [token]) => ({ env: { GITHUB_TOKEN: token, GITHUB_API_URL: url } }),
  },
  {
    name: "kubernetes",
    module: "@kubernetes/client-node",
    planted: [plant("kubernetes")],
    at: (url, [token]) => ({ env: { KUBECONFIG: kubeconfig(url, token) } }),
  },
  {
    name: "stripe",
    module: "stripe",
    planted: [plant("stripe")],
    // `host` also replaces Stripe's hosts for files, Connect and meter events.
    at: (url, [key]) => ({
      env: { STRIPE_API_KEY: key },
      options: { host: "127.0.0.1", port: Number(new URL(url).port), protocol: "http", telemetry: false },
    }),
  },
  {
    name: "twilio",
    module: "twilio",
    planted: [plant("twilio")],
    at: (url, [token]) => ({
      env: { TWILIO_ACCOUNT_SID: TWILIO_SID, TWILIO_AUTH_TOKEN: token },
      clientProperties: twilioBaseUrls(url),
    }),
  },
  {
    name: "openai",
    module: "openai",
    planted: [plant("openai"), plant("admin")],
    at: (url, [key, admin]) => ({
      env: { OPENAI_API_KEY: key, OPENAI_ADMIN_KEY: admin },
      options: { baseURL: `${url}/v1` },
    }),
  },
];
