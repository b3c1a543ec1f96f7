// For each package: `clients` builds the real clients, keyed by the name that an operation gives for its client, and
// `methods` finds the API methods on them. not-api.js names the functions found that way which do not count.
import { generateKeyPairSync } from "node:crypto";
import { SAMPLE_ID, memberNames, methodsOf, methodsUnder } from "./runtime-methods.js";
import { twilioEndpoint, twilioMethods } from "./twilio.js";

const isPlain = (value) => Object.getPrototypeOf(value) === Object.prototype;
const ownMethods = (client, path) => methodsOf(client, path, ownNames(client));
const ownNames = (client) => memberNames(client).filter((name) => Object.hasOwn(Object.getPrototypeOf(client), name));
const grouped = ({ path }) => path.includes(".");

const aws = (module, name) => ({
  module,
  clients: (sdk, url) => ({
    [name]: new sdk[name]({
      endpoint: url,
      region: "us-east-1",
      credentials: { accessKeyId: "a", secretAccessKey: "b" },
    }),
  }),
  methods: (clients, sdk) =>
    methodsOf(clients[name]).filter(({ name }) => `${name[0].toUpperCase()}${name.slice(1)}Command` in sdk),
});

const functions = (module) => ({
  module,
  clients: () => ({}),
  methods: (_, sdk) => methodsOf(sdk.default ?? sdk),
});

export const PACKAGES = [
  {
    module: "octokit",
    clients: ({ Octokit }, baseUrl) => ({ Octokit: new Octokit({ auth: "fake", baseUrl }) }),
    methods: ({ Octokit }) => [
      ...methodsUnder(Octokit.rest, () => true, "rest"),
      ...methodsOf(Octokit, "", ["graphql"]),
    ],
  },
  {
    module: "@kubernetes/client-node",
    clients(sdk, server) {
      const config = new sdk.KubeConfig();
      config.loadFromClusterAndUser({ name: "c", server, skipTLSVerify: true }, { name: "u", token: "fake" });
      const names = Object.keys(sdk).filter((name) => name.endsWith("Api"));
      return Object.fromEntries(names.map((name) => [name, config.makeApiClient(sdk[name])]));
    },
    methods: (clients) =>
      Object.entries(clients)
        .flatMap(([name, client]) => methodsOf(client, name))
        .filter(({ owner, name }) => `${name}WithHttpInfo` in owner),
  },
  aws("@aws-sdk/client-s3", "S3"),
  aws("@aws-sdk/client-ec2", "EC2"),
  {
    module: "@azure/arm-resources",
    clients: ({ ResourceManagementClient }, endpoint) => ({
      ResourceManagementClient: new ResourceManagementClient({ getToken: async () => null }, SAMPLE_ID, { endpoint }),
    }),
    methods: ({ ResourceManagementClient: client }) =>
      methodsUnder(client, (value, name) => name !== "pipeline" && (isPlain(value) || value.client === client)).filter(
        grouped,
      ),
  },
  {
    module: "@azure/storage-blob",
    clients: (sdk, url) => ({
      BlobServiceClient: new sdk.BlobServiceClient(
        `${url}/account`,
        new sdk.StorageSharedKeyCredential("account", "a2V5"),
      ),
    }),
    methods({ BlobServiceClient: service }) {
      const container = service.getContainerClient("c");
      const blobs = [
        "getBlobClient",
        "getBlockBlobClient",
        "getAppendBlobClient",
        "getPageBlobClient",
        "getBlobLeaseClient",
      ];
      return [
        ...ownMethods(service, ""),
        ...ownMethods(container, "getContainerClient"),
        ...blobs.flatMap((name) => ownMethods(container[name]("b"), `getContainerClient.${name}`)),
        ...ownMethods(service.getBlobBatchClient(), "getBlobBatchClient"),
      ];
    },
  },
  {
    module: "stripe",
    clients: ({ default: Stripe }, url) => ({
      Stripe: new Stripe("sk_test_fake", {
        host: "127.0.0.1",
        port: new URL(url).port,
        protocol: "http",
        telemetry: false,
      }),
    }),
    methods: ({ Stripe: client }, { default: Stripe }) =>
      methodsUnder(client, () => true).filter(
        ({ owner, name }) => owner instanceof Stripe.StripeResource && !(name in Stripe.StripeResource.prototype),
      ),
  },
  {
    module: "twilio",
    clients({ default: twilio }) {
      // Each product has a host of its own, so the transport is replaced instead of an endpoint.
      const httpClient = { request: () => Promise.reject(new Error("it sends a request")) };
      return { Twilio: twilio(SAMPLE_ID, "fake", { httpClient }) };
    },
    methods: ({ Twilio }) => twilioMethods(Twilio),
    identity: twilioEndpoint,
  },
  {
    module: "@slack/web-api",
    clients: ({ WebClient }, slackApiUrl) => ({ WebClient: new WebClient("xoxb-fake", { slackApiUrl }) }),
    methods: ({ WebClient }) => methodsUnder(WebClient, isPlain).filter(grouped),
  },
  {
    module: "@notionhq/client",
    clients: ({ Client }, baseUrl) => ({ Client: new Client({ auth: "fake", baseUrl }) }),
    methods: ({ Client }) =>
      methodsUnder(Client, isPlain).filter((one) => grouped(one) || Object.hasOwn(Client, one.name)),
  },
  {
    module: "openai",
    clients: ({ OpenAI }, baseURL) => ({ OpenAI: new OpenAI({ apiKey: "fake", baseURL }) }),
    methods: ({ OpenAI }) => methodsUnder(OpenAI, (value) => value._client === OpenAI).filter(grouped),
  },
  {
    module: "@google-cloud/storage",
    clients({ Storage }, apiEndpoint) {
      const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
      const credentials = {
        client_email: "a@example.com",
        private_key: privateKey.export({ type: "pkcs8", format: "pem" }),
      };
      return { Storage: new Storage({ projectId: "p", apiEndpoint, credentials }) };
    },
    methods({ Storage }) {
      const bucket = Storage.bucket("b");
      const file = bucket.file("f");
      const places = {
        "": Storage,
        bucket,
        "bucket.acl": bucket.acl,
        "bucket.iam": bucket.iam,
        "bucket.file": file,
        "bucket.notification": bucket.notification("n"),
        hmacKey: Storage.hmacKey("k"),
        channel: Storage.channel("c", "r"),
      };
      return Object.entries(places).flatMap(([path, owner]) => methodsOf(owner, path));
    },
  },
  {
    module: "ioredis",
    clients: ({ Redis }, url) => ({
      Redis: new Redis({ host: "127.0.0.1", port: new URL(url).port, lazyConnect: true }),
    }),
    methods: ({ Redis }) => methodsOf(Redis, "", Redis.getBuiltinCommands()),
  },
  {
    module: "pg",
    clients({ Client, Pool }, url) {
      const options = { host: "127.0.0.1", port: new URL(url).port, user: "u", password: "fake" };
      return { Client: new Client(options), Pool: new Pool(options) };
    },
    methods: (clients, _, used) => methodsOf(clients[used] ?? clients.Client),
  },
  {
    module: "snowflake-sdk",
    clients({ default: snowflake }, accessUrl) {
      snowflake.configure({ logLevel: "OFF" });
      return {
        createConnection: snowflake.createConnection({ account: "a", username: "u", password: "fake", accessUrl }),
      };
    },
    methods: ({ createConnection }) => methodsOf(createConnection),
  },
  functions("lodash"),
  functions("date-fns"),
  functions("node:os"),
];
