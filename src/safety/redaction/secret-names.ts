import { byName } from "../../text/by-name.js";
import { words, wordSet } from "../../text/words.js";

/**
 * What a field's name says of its value. `long`: a secret only if it is too long to be a name, as with `primaryKey`.
 * `group`: an object whose values are secrets, such as `credentials`. `list`: a list of them, such as `apiTokens`.
 */
export type NameKind = "secret" | "long" | "group" | "list" | "ordinary";

const SECRET_WORD =
  wordSet(`password passwd pwd pass passphrase passcode secret credential apikey apitoken accesskey secretkey
  privatekey authtoken accesstoken authorization cookie jwt cvc cvv pat`);
const GLUED = /(?:password|passwd|secret|apikey)$/;
const SECRET_KEY =
  wordSet(`api access secret private signing encryption master shared license auth session subscription app
  application webhook hmac signature aes ssh tls customer`);
const MAYBE_SECRET_KEY = wordSet(`primary secondary account client storage service admin readonly write`);
/** A token that marks a place in a list, or makes a request repeatable, opens nothing. */
const HARMLESS_TOKEN =
  wordSet(`page next prev previous continuation continue pagination paging cursor sync start starting marker
  resume idempotency client request change sequence lock lease restore delta skip per max min last eos bos pad unk`);
/** A last word that says in which form the secret is given. */
const FORM = wordSet(`value string binary data hash plain plaintext base64 b64 pem json material text`);
const GROUP = wordSet(`credentials secrets passwords cookies`);
const LISTS =
  /^(?:(?:api|access|auth|refresh|bearer|secret|private|signing) (?:tokens|keys)|(?:recovery|backup) codes)$/;

const MAX_NAME = 200;

export const kindOfName: (name: string) => NameKind = byName((name) =>
  name.length > MAX_NAME ? "ordinary" : judge(name),
);

function judge(name: string): NameKind {
  if (/^(?:OLD)?PWD$/.test(name)) return "ordinary";
  // `password2` and `API_KEY_1` are numbered copies.
  const parts = words(name)
    .map((word) => (FORM.has(word) ? word : word.replace(/\d+$/, "")))
    .filter(Boolean);
  const inForm = parts.length > 1 && FORM.has(parts.at(-1) ?? "");
  const [last = "", before = ""] = (inForm ? parts.slice(0, -1) : parts).toReversed();
  if (/^(?:has|is|use|require|requires|allow|enable)$/.test(parts[0] ?? "") && parts.length > 1) return "ordinary";
  if (last === "token")
    return HARMLESS_TOKEN.has(before) || HARMLESS_TOKEN.has(parts[0] === "next" ? "next" : "") ? "ordinary" : "secret";
  if (last === "key") {
    if (parts.includes("public") || parts.includes("publishable")) return "ordinary";
    if (
      before === "customer" ||
      before === "ssh" ||
      before === "app" ||
      before === "application" ||
      before === "session"
    )
      return "long";
    return SECRET_KEY.has(before) || (inForm && /^(?:material|pem)$/.test(parts.at(-1) ?? ""))
      ? "secret"
      : MAYBE_SECRET_KEY.has(before)
        ? "long"
        : "ordinary";
  }
  if (LISTS.test(`${before} ${last}`)) return "list";
  if (last === "connection" && parts.at(-1) === "string") return "secret";
  if (last === "base" && before === "key") return parts.includes("secret") ? "secret" : "ordinary";
  if (GROUP.has(last)) return "group";
  // Payment APIs name a card's authorization, and give its id.
  if (last === "authorization")
    return parts.length === 1 || before === "proxy" || before === "http" || before === "x" ? "secret" : "ordinary";
  if (last === "pass" || last === "pat")
    return parts.length === 1 || name === name.toUpperCase() || /^(?:db|smtp|admin|root|user)$/.test(before)
      ? "secret"
      : "ordinary";
  return SECRET_WORD.has(last) || GLUED.test(last) ? "secret" : "ordinary";
}

const NAME_LENGTH = 20;
/** Settings and permissions, as in `id-token: write`, a dependency's version range, and references to a secret kept elsewhere. */
const NOT_A_VALUE =
  /^(?:|true|false|null|none|read|write|yes|no|enabled|disabled|required|optional|inherit|include|omit|same-origin|\$\{\{?[^}]{1,200}\}\}?|\$\(\w{1,200}\)|arn:aws[\w-]*:\S{1,300}|[\^~]\d{1,3}\.\d{1,4}\.\d{1,4}|iauth_\w{1,100})$/i;

export function isSecretValue(kind: NameKind, value: string): boolean {
  const mayBeName = kind === "long" || kind === "list";
  if (kind === "ordinary" || (mayBeName && (value.length < NAME_LENGTH || value.startsWith("ssh-")))) return false;
  return !NOT_A_VALUE.test(value);
}
