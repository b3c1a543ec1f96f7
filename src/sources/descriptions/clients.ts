import { CallError } from "../../contract/call-error.js";
import { variableName } from "../../auth/slots.js";
import { loadFetch } from "../../wire/load-fetch.js";
import { currentScope, trustAddresses } from "../../wire/scope.js";
import type { Wire } from "../../wire/wire.js";
import type { Clients, ConnectOptions, Sighting, Target } from "../source.js";
import { answerTo } from "./answer.js";
import { Credentials } from "./credentials.js";
import type { Signing } from "./http.js";
import type { ApiCall, Requests } from "./kind.js";

/** A description's one client, whose `send` makes any of its requests. */
export function apiClients(requests: Requests, options: ConnectOptions, wire: Wire): Clients {
  const { sdk, catalog } = options;
  const { service } = catalog.facts;
  const attached = { key: catalog.key, read: catalog.attached };
  let made: { credentials: Credentials; base: ApiCall["base"] } | undefined;
  let lastSigning: Signing | undefined;

  const connected = (): NonNullable<typeof made> => {
    if (made) return made;
    const credentials = new Credentials(options);
    const given = credentials.givenBase();
    const url = given ?? (service?.baseUrl === undefined ? undefined : new URL(service.baseUrl));
    if (!url) {
      const message = `${sdk.module} does not say where its service is.`;
      const hint = `Set base_url in the config of ${sdk.name}, or ${variableName(sdk.name, "BASE_URL")}.`;
      throw new CallError({ code: "sdk_unavailable", origin: "server", message, hint });
    }
    wire.background(() => trustAddresses([url]));
    return (made = { credentials, base: { url, isGiven: given !== undefined } });
  };

  const send = async (args: Record<string, unknown>, recipe: unknown, signal: AbortSignal): Promise<unknown> => {
    const { credentials, base } = connected();
    const request = await requests.request({ recipe, args, base, attached });
    const isOwn = new URL(request.url).origin === base.url.origin;
    const signing = isOwn ? await credentials.signing(base.url, request.security ?? service?.security) : undefined;
    lastSigning = signing;
    const ticket = currentScope()?.ticket;
    const notify = (notice: string): void => void ticket?.notices.add(notice);
    const writes = ticket?.call.effect !== "read";
    const { reply, body } = await answerTo(request, { signing, signal, writes, mostMb: sdk.maxBodyMb, notify });
    const { data, notice } = request.read?.(body) ?? { data: body };
    if (notice) notify(notice);
    return { status: reply.status, headers: reply.headers, data };
  };

  const target = (): Target => {
    const { credentials } = connected();
    return {
      module: undefined,
      client: { send },
      credential: credentials.report(service?.security),
      replacement: (doubt) => (doubt === "refused" && credentials.renew() ? Promise.resolve(target()) : undefined),
    };
  };

  return {
    target: () => Promise.resolve().then(target),
    preload: () => Promise.resolve(loadFetch()),
    async examine(spec) {
      const ready = target();
      const { credentials, base } = connected();
      // A token is fetched for real, so that a wrong secret shows.
      await wire.background(() => credentials.signing(base.url, service?.security));
      const [read] = await options.sampleReads(spec);
      const [request] = read ? (await wire.rehearse(() => read.start(ready))).requests : [];
      const seen: Sighting | undefined = request && {
        host: request.origin.host,
        origin: request.origin.key,
        sends: ready.credential.source && lastSigning && carried(lastSigning),
      };
      // A service that does not say how it signs in may need no credential.
      return { credential: service?.security || !ready.credential.missing ? ready.credential : {}, seen, read };
    },
    close: () => Promise.resolve(),
  };
}

function carried({ headers, query, cookies }: Signing): string | undefined {
  const [name] = Object.keys(headers);
  if (/^bearer /i.test(headers.authorization ?? "")) return "a bearer token";
  if (/^basic /i.test(headers.authorization ?? "")) return "basic authentication";
  if (query.length > 0) return "its credential in the URL";
  return cookies.length > 0 ? "its credential in a cookie" : name && `its credential in the ${name} header`;
}
