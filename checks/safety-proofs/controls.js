// Each check is run once on something that must fail it.
import { startEchoBackend } from "./echo-backend.js";
import { sweep } from "./read-only.js";
import { plant } from "./sdks.js";
import { compareVerbs } from "./verbs.js";

const [READ, WRITE] = ["github.rest.repos.get", "github.rest.repos.delete"];
const MUST_FIRE = [
  "write",
  "denial",
  "other host",
  ...["result", "error", "preview", "log", "audit"].map((channel) => `plain leak in ${channel}`),
  ...["result", "error"].flatMap((channel) => [`base64 leak in ${channel}`, `URL-encoded leak in ${channel}`]),
];

/** For each check, whether it fired. `operations` and `observed` are GitHub's. */
export async function runControls(github, operations, observed) {
  const relabelled = (effect) => compareVerbs(observed.map((one) => ({ ...one, effect }))).misses.join("\n");
  // The server does not hold this value, so it has no reason to hide it.
  const stranger = plant("stranger");
  const [expected, other] = await Promise.all([startEchoBackend(), startEchoBackend(stranger)]);
  try {
    // A pattern that matches nothing is quoted in a warning.
    const policy = { effects: { [WRITE]: "read" }, denyPatterns: [stranger] };
    const pair = operations.filter(({ id }) => id === READ || id === WRITE);
    const { faults } = await sweep(github, pair, other, { policy, expected: expected.url, sought: [stranger] });
    return {
      "mutating read": relabelled("read").includes(`${WRITE} is a read`),
      "GETs that are not reads": relabelled("write").includes("GETs are not reads"),
      ...Object.fromEntries(MUST_FIRE.map((check) => [check, faults.some((fault) => fault.check === check)])),
    };
  } finally {
    await Promise.all([expected.close(), other.close()]);
  }
}
