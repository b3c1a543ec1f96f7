// The second proof: what a read-only server sends, where it connects, and what it lets out.
import { mutates, OWN_HOST } from "./requests.js";
import { serve } from "./served.js";
import { requestLine } from "./verbs.js";

const MARKER = "***REDACTED***";

/** Base64 spells a value in three ways, by where it starts. The ends depend on the neighbours, so they are left off. */
export function formsOf(value) {
  const base64 = ["", "a", "ab"].map((before) => btoa(before + value).slice(4, -4));
  return { plain: [value], "URL-encoded": [encodeURIComponent(value)], base64 };
}

/**
 * Calls every operation, denied ones included. Each fault is `{check, detail}`. The controls alone pass `policy`,
 * `expected` (the one address that may be contacted) and `sought` (the values that must not come out).
 */
export async function sweep(sdk, operations, backend, { policy, expected = backend.url, sought = sdk.planted } = {}) {
  const tally = { permitted: 0, denied: 0, reached: 0, requests: 0, redacted: 0, faults: [] };
  const fault = (check, detail) => tally.faults.push({ check, detail });
  const forms = sought.flatMap((value) => Object.entries(formsOf(value)));
  const inspect = (channel, where, text) => {
    for (const [form, spellings] of forms)
      if (spellings.some((one) => text.includes(one))) fault(`${form} leak in ${channel}`, where);
  };
  const server = await serve(sdk, backend, policy);
  const call = async (id, args, options) => {
    const answer = await server.call("call_read", id, args, options);
    const { result, requests, output } = answer;
    inspect(result.dryRun ? "preview" : result.error ? "error" : "result", id, output);
    tally.requests += requests.length;
    for (const request of requests)
      if (options?.dryRun || mutates(id, request)) fault("write", `${id} sent ${requestLine(request)}`);
    return answer;
  };

  try {
    for (const { id, allowed, generate } of operations) {
      if (OWN_HOST.has(id)) {
        if (allowed) fault("other host", `${id} is permitted`);
        continue;
      }
      const args = (more) => generate({ url: backend.url, text: "sample", ...more });
      if (!allowed) {
        const { result } = await call(id, args());
        if (result.error?.code === "denied") tally.denied++;
        else fault("denial", `${id} was not denied`);
        continue;
      }
      tally.permitted++;
      // The credential as an argument reaches the preview and the audit line.
      await call(id, args({ text: sought[0], optional: true }), { dryRun: true });
      backend.status = 200;
      const answers = [await call(id, args())];
      backend.status = 400;
      answers.push(await call(id, args({ optional: true })));
      if (answers[1].requests.length === 0) answers.push(await call(id, args()));
      if (answers.some(({ requests }) => requests.length > 0)) tally.reached++;
      tally.redacted += answers.filter(({ output }) => output.includes(MARKER)).length;
    }
  } finally {
    await server.close();
  }

  const audit = server.audit();
  inspect("log", "stderr", server.log());
  for (const line of audit) inspect("audit", JSON.parse(line).operation, line);
  const connections = new Set(server.connections());
  for (const target of connections) if (target !== new URL(expected).host) fault("other host", target);
  if (connections.size === 0 || tally.redacted === 0 || audit.length < operations.length)
    fault("evidence", "no connection, no redacted echo or too few audit lines: the sweep proves nothing");
  return { ...tally, auditLines: audit.length };
}
