// Which public members are the client's own machinery rather than its API.
import { ts } from "ts-morph";
import { wordSet } from "../../../../text/words.js";
import { isPlatform } from "../types/inspect.js";

const OBJECT_PROTOCOL = wordSet(
  `constructor prototype toJSON toString toLocaleString valueOf inspect then catch finally`,
);

const EVENT_METHODS = wordSet(`on off once emit addListener removeListener removeAllListeners prependListener
  prependOnceListener listeners rawListeners listenerCount eventNames setMaxListeners getMaxListeners
  addEventListener removeEventListener dispatchEvent`);

/** On the client itself and with nothing to say which thing is meant, these act on the connection. */
export const LIFECYCLE =
  wordSet(`close destroy dispose end disconnect connect reconnect connectAsync quit shutdown terminate
  release init initialize ref unref duplicate clone`);

/** On the client itself, these replace its credential or configuration, whatever they take. */
export const CONFIGURATION = wordSet(`auth use withOptions configure defaults extend plugin child hook serialize`);

/** Properties that are machinery, whatever they hold. */
export const MACHINERY =
  wordSet(`logger middleware middlewareStack middlewares interceptors pipeline httpClient http axios
  transport transporter httpRequest apiCall requester requestHandler requestClient apiClient client authClient credential credentialProvider tokenProvider
  authProvider httpAgent socket stream connectionPool serializer emitter eventEmitter diagnostic self parent signer`);

/** Properties that are machinery in one SDK and a resource in another: what they hold decides. */
export const MAYBE_MACHINERY =
  wordSet(`config configuration options opts settings defaults log hook hooks cache credentials
  events connection context agent retry errors utils`);

/** Function-valued properties that the client calls, rather than its user. */
export const HOOK_PROPERTY =
  /(?:Processor|Handler|[sS]erializer|Interceptor|Middleware|Callback|Provider|Factory|Fn)$|^on[A-Z]/;

export const STATEFUL = /^(?:start|begin|initialize)[A-Z]|^(?:pipeline|multi|MULTI|transaction|batch|bulkWriter)$/;

/** Gives the same client again with other settings. */
export const RECONFIGURES = /^with[A-Z]|^legacy$/;

/** Methods that hand out a part of the client's machinery. */
export const MACHINERY_GETTER = /^(?:get|create)(?:Default)?(?:HttpClient|HttpAgent|CryptoProvider|Dispatcher)$/;

export const REQUEST_BUILDER = /^(?:build|prepare)(?:Request|Headers|URL|Url|Options)$|^makeAuthenticatedRequest$/;

/** Accessors for the client's own settings, such as `setApiKey` or `getBaseUrl`. */
export const SETTING_ACCESSOR =
  /^(?:get|set|add|with|update)(?:Default|Global|Custom)?(?:Api|Access|Auth|Bearer|Base|Http|Client|Log)?(?:Key|Token|Url|URL|Headers?|Config|Configuration|Options|Logger|Level|Timeout|Agent|Middleware|Interceptor|Credentials?|Client|Field|Authentication)$/;

/** Why a member is no operation, as far as its name and declaration tell. `""` when it is not worth recording. */
export function internalReason(member: ts.Symbol, builtin: boolean): string | undefined {
  const { name } = member;
  if (name.startsWith("_") || name.endsWith("_") || (OBJECT_PROTOCOL.has(name) && !takesValue(member))) return "";
  if (!builtin && isPlatform(member)) return EVENT_METHODS.has(name) ? "event emitter" : "";
  if (EVENT_METHODS.has(name) && takesListener(member)) return "event emitter";
  const declarations = member.declarations ?? [];
  return declarations.length > 0 && declarations.every(isTaggedInternal) ? "marked internal" : undefined;
}

/** `lights.on(id)` and `events.emit(event)` can be real operations; an emitter has the other methods beside them. */
function takesListener(member: ts.Symbol): boolean {
  const holder = member.declarations?.[0]?.parent;
  if (!/^(?:on|off|once|emit)$/.test(member.name) || !holder) return true;
  return /\b(?:on|once)\s*(?:<[^(]*>)?\([^)]*(?:listener|handler|callback|cb|fn)\b/.test(
    holder.getSourceFile().text.slice(holder.pos, holder.end),
  );
}

function isTaggedInternal(declaration: ts.Declaration): boolean {
  return ts.getJSDocTags(declaration).some(({ tagName }) => /^(?:internal|private|hidden|ignore)$/.test(tagName.text));
}

/** A library's own `toString(value)` is a function like any other. */
function takesValue({ name, valueDeclaration }: ts.Symbol): boolean {
  const [first] = valueDeclaration && ts.isFunctionLike(valueDeclaration) ? valueDeclaration.parameters : [];
  return name === "toString" && first !== undefined && !first.questionToken;
}
