// A request's answer, held to what was asked: a 200 is not always the service's, nor a 404 always the request's.
import { CallError } from "../../contract/call-error.js";
import { property } from "../../values/members.js";
import { messageOf } from "../../values/shapes.js";
import { isHtmlPage } from "./html-page.js";
import { type HttpReply, type Signing, exchange } from "./http.js";
import type { ApiRequest } from "./kind.js";
import { dataOf } from "./reply.js";

const CHECK_FIRST = "The write may have happened. Check with a read before sending it again.";
const CHECK_ADDRESS = "Check base_url, and any sign-in before it.";

interface Sending {
  signing: Signing | undefined;
  signal: AbortSignal;
  writes: boolean;
  mostMb: number;
  notify: (notice: string) => void;
}

export async function answerTo(
  request: ApiRequest,
  { signing, signal, writes, mostMb, notify }: Sending,
): Promise<{ reply: HttpReply; body: unknown }> {
  // After a 303 the write is over, and what fails is only the request for its result.
  let result: URL | undefined;
  const onRedirect = (to: URL, status: number): void => void (writes && status === 303 && (result ??= to));
  try {
    const reply = await exchange(request, signing, signal, onRedirect);
    const body = await dataOf(reply, request.method, mostMb, notify);
    const wantsData = result !== undefined || /json/i.test(request.headers?.accept ?? "");
    if (wantsData && !request.read && typeof body === "string" && isHtmlPage(body)) {
      if (writes || reply.url.href !== new URL(request.url).href) throw notData(reply.url, writes);
      // Many descriptions say JSON of every operation, so a page from the address itself may be what was wanted.
      notify(`The answer is an HTML page, where the description promises JSON. ${CHECK_ADDRESS}`);
    }
    return { reply, body };
  } catch (error) {
    if (!result || error instanceof CallError || signal.aborted) throw error;
    const status = property(error, "status");
    const failure = typeof status === "number" ? `answered ${status}` : `could not be read (${messageOf(error)})`;
    const message = `The service took the request and pointed to ${result.origin}${result.pathname}, which ${failure}.`;
    throw new CallError({ code: "outcome_unknown", origin: "sdk", message, hint: CHECK_FIRST });
  }
}

function notData({ origin, pathname }: URL, writes: boolean): CallError {
  const message = `The answer from ${origin}${pathname} is an HTML page, not the service's data.`;
  return writes
    ? new CallError({ code: "outcome_unknown", origin: "sdk", message, hint: CHECK_FIRST })
    : new CallError({ code: "sdk_error", origin: "sdk", message, hint: CHECK_ADDRESS });
}
