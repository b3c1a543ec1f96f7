const row = (cells) => `| ${cells.join(" | ")} |`;

function table(columns, proofs) {
  const rows = proofs.map((proof) => row(Object.values(columns).map((cell) => cell(proof))));
  return [row(Object.keys(columns)), row(Object.keys(columns).map(() => "---")), ...rows].join("\n");
}

const SDK = ({ module, version }) => `\`${module}\` ${version}`;
const faults = (pattern) => (proof) => proof.swept.faults.filter(({ check }) => pattern.test(check)).length;

function getsRead({ verbs: { gets, getWrites } }) {
  const reads = gets.length - getWrites.length;
  return `${reads} (${(Math.floor((reads / gets.length) * 1000) / 10).toFixed(1)}%)`;
}

export function reportAllAsReads(tallies) {
  const columns = {
    SDK,
    Operations: ({ operations }) => operations,
    "Sent only GETs": ({ gets }) => gets,
    "Refused on the wire": ({ refused }) => refused,
    "POSTs that arrived": ({ posts }) => posts.length,
    "PUT, PATCH or DELETE that arrived": ({ misses }) =>
      misses.filter((miss) => miss.includes("taken for a read")).length,
  };
  return [table(columns, tallies), "\nPOSTs that arrived:", ...tallies.flatMap(({ posts }) => posts)].join("\n");
}

export function report(proofs) {
  const named = (title, key, note = () => "") => [
    `\n${title}:`,
    ...proofs.flatMap(({ verbs }) => verbs[key].map((one) => `  ${one.id}${note(one)}`)),
  ];
  const why = ({ effect, error }) =>
    ` (${effect}): ${error ? `${error.code}: ${error.message.replace(/\s+/g, " ").slice(0, 160)}` : "it answered without a request"}`;
  const verbs = {
    SDK,
    Operations: ({ verbs }) => verbs.operations,
    GET: ({ verbs }) => verbs.gets.length,
    "GETs that are reads": getsRead,
    "Other verbs": ({ verbs }) => verbs.others.length,
    "POST reads": ({ verbs }) => verbs.postReads.length,
    "Mutating reads": ({ verbs }) => verbs.unsafe.length,
    "Exec, proxy, any route": ({ verbs }) => verbs.tunnels.length,
    "Sent nothing": ({ verbs }) => verbs.silent.length,
  };
  const swept = {
    SDK,
    Denied: ({ swept }) => swept.denied,
    Permitted: ({ swept }) => swept.permitted,
    "Reached the backend": ({ swept }) => swept.reached,
    Requests: ({ swept }) => swept.requests,
    "Echoes redacted": ({ swept }) => swept.redacted,
    Writes: faults(/write/),
    "Other hosts": faults(/host/),
    Leaks: faults(/leak/),
  };
  return [
    table(verbs, proofs),
    ...named("POST reads", "postReads"),
    ...named("GETs that are not reads", "getWrites"),
    ...named("Sent nothing", "silent", why),
    `\n${table(swept, proofs)}`,
  ].join("\n");
}
