// Names that SDKs give to what steers a request, as `nameKey` spells them. Where one is declared decides what it is.
import { words, wordSet } from "../text/words.js";

const set = (names: string): Set<string> => wordSet(names.toLowerCase());
export const nameKey = (name: string): string => name.toLowerCase().replaceAll(/[_-]/g, "");

/** Hardly ever data. */
export const ROUTING =
  set(`baseUrl baseUri basePath baseServer rootUrl prefixUrl apiUrl apiBase apiHost apiEndpoint serverUrl socketPath
  httpAgent httpsAgent httpApi httpClient dispatcher fetchOptions requestOptions axiosOptions authMethods
  resumeFrom restoreFrom signingEndpoint requestHeaders additionalHeaders customHeaders extraHeaders defaultHeaders
  baseHeaders`);
/** Signs of a type that is about the request. */
export const REQUEST_ONLY =
  set(`signal abortSignal fetch maxRetries maxNetworkRetries requestTimeout timeoutInSeconds middleware
  tracingOptions onResponse serializerOptions retryConfig validateStatus responseType`);
export const CREDENTIAL =
  set(`token auth apiKey accessToken authToken bearerToken oauthToken authorization credentials credential
  jobToken sudo`);
/** Plumbing in one place and data in another. */
export const ADDRESS = set(`url uri method headers host hostname endpoint port protocol proxy`);
export const TUNING = set(
  `timeout retries retry agent request idempotencyKey apiVersion query body path stream mediaType`,
);
/** Keys under which SDKs nest the settings of a request. */
export const SETTINGS_KEY =
  /^(?:request|requestoptions|requestconfig|options|opts|config|fetchoptions|axios|http|init|transport|overrides)$/;

/** `host`, `hosts`, `indexHostUrl`, `regionalEndpoint`. */
export function namesAddress(name: string): boolean {
  return /^(?:url|uri|host|hostname|endpoint|origin|proxy)s?$/.test(words(name).at(-1) ?? "");
}

export const ENDLESS = "the answer would never end; call again to see what has changed";
export const OVERRIDE = "it would change where the request goes, its verb or its credential";
