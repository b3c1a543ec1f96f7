// Imported first by every test and demo. It guards this process and leaves it an environment, inherited by its
// children, with no credential, proxy or setting of the person who runs it.
import "./loopback-guard.js";
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";

const KEPT =
  /^(PATH|PATHEXT|COMSPEC|SYSTEMROOT|WINDIR|TMPDIR|TEMP|TMP|TZ|LANG|LC_\w+|TERM|CI|NO_COLOR|NODE_(ENV|V8_COVERAGE)|VITEST\w*|AWS_EC2_METADATA_DISABLED|METADATA_SERVER_DETECTION|AZURE_TOKEN_CREDENTIALS)$/i;

/** Shared by the whole run and kept between runs, so that each SDK is reflected once. */
export const CACHE_DIR = fileURLToPath(new URL("../../node_modules/.cache/sdk2mcp/cache", import.meta.url));
const EMPTY_HOME = fileURLToPath(new URL("../../node_modules/.cache/sdk2mcp/home", import.meta.url));

mkdirSync(EMPTY_HOME, { recursive: true });
for (const name of Object.keys(process.env)) if (!KEPT.test(name)) delete process.env[name];
Object.assign(process.env, {
  // Keeps ~/.kube, ~/.aws and ~/.npmrc out of reach.
  HOME: EMPTY_HOME,
  USERPROFILE: EMPTY_HOME,
  NODE_OPTIONS: `--import=${new URL("loopback-guard.js", import.meta.url).href}`,
  SDK2MCP_CACHE_DIR: CACHE_DIR,
  // An install that a test did not plan fails at once.
  npm_config_offline: "true",
});
