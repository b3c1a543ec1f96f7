// Secrets that can be recognised inside any text. Every pattern starts at a literal or a word boundary and cannot
// backtrack over what it has passed, so the time is linear in the length.
import { REDACTED } from "./marker.js";
import { isSecretValue, kindOfName } from "./secret-names.js";
import { isDeclaration, isExpression } from "./source-code.js";

const TOKEN_FORMATS = [
  String.raw`gh[pousr]_[A-Za-z0-9]{20,}`, // GitHub
  String.raw`github_pat_\w{20,}`,
  String.raw`gl(?:pat|dt|rt|ptt)-[\w-]{20,}`, // GitLab
  String.raw`xox[abeoprs]-[\w-]{10,}`, // Slack
  String.raw`xapp-\d-[\w-]{10,}`,
  String.raw`[sr]k_(?:live|test)_\w{10,}`, // Stripe
  String.raw`whsec_[\w+/=]{16,}`,
  String.raw`(?:pi|seti)_[A-Za-z0-9]{10,64}_secret_\w{10,}`,
  String.raw`sk-(?:(?:proj|ant|svcacct|admin|or)-[\w-]{20,}|[A-Za-z0-9]{32,})`, // OpenAI, Anthropic
  String.raw`(?:AKIA|ASIA)[A-Z0-9]{16}\b`, // AWS
  String.raw`AIza[\w-]{35}`, // Google
  String.raw`ya29\.[\w.-]{20,}`,
  String.raw`GOCSPX-[\w-]{20,}`,
  String.raw`SG\.[\w-]{16,64}\.[\w-]{16,}`, // SendGrid
  String.raw`(?:ntn|secret)_[A-Za-z0-9]{40,}`, // Notion
  String.raw`(?:npm|hf|shpat|shpss|lin_api|dop_v1|sbp)_[A-Za-z0-9]{30,}`,
  String.raw`pypi-AgE[\w-]{40,}`,
  String.raw`hv[sb]\.[\w-]{20,}`, // Vault
  String.raw`eyJ[\w-]{8,}\.eyJ[\w-]{4,}\.[\w-]*`, // JSON Web Token
  String.raw`MII[A-Za-z0-9+/]{3}IBA(?:DAN|AK)[A-Za-z0-9+/]{100,}={0,2}`, // An RSA private key without its PEM lines
];

const TOKEN = new RegExp(String.raw`(?<![\w-])(?:${TOKEN_FORMATS.join("|")})`, "g");
/**
 * With no end line, as when the text was cut, everything after the first line is the key. Code that only names that
 * line closes its quote at once, and has no key near.
 */
const PRIVATE_KEY =
  /-----BEGIN [A-Z0-9 ]{0,30}PRIVATE KEY(?: BLOCK)?-----(?!(?:\\[rn]){0,2}(?:["'`]|\$\{)(?![^]{0,300}[A-Za-z0-9+/]{40}))[^]*?(?:-----END [A-Z0-9 ]{0,40}-----|$)/g;
const BASE64_PRIVATE_KEY = /(?<![\w+/])LS0tLS1CRUdJTi[A-Za-z0-9+/]{30,}={0,2}/g;
const URL_PASSWORD = /(:\/\/[^\s:/@"']{0,256}:)[^\s/"']{1,1024}(?=@[\w[])/g;
const WEBHOOK =
  /(hooks\.slack\.com\/(?:services|workflows|triggers)\/|discord(?:app)?\.com\/api\/webhooks\/)[\w/-]{16,}/g;
const AUTHORIZATION =
  /\b((?:Bearer|[Aa]uthorization["']?: ?["']?(?:Basic|[Tt]oken|bearer)) )(?![A-Z][a-z]{11,15}(?![\w.~+/=-]))(?=[\w.~+/=-]{0,200}[\d=_.A-Z])[\w.~+/=-]{12,}/g;
/** `name=value` in a query string, a connection string, a flag or an environment file. */
const ASSIGNMENT =
  /(^|[\s?&;,"'(]|--|%26|%3F)([\w.-]{1,80})=(?![="'\s])([^\s&;"'<>]+)|(^|\s)([A-Z][A-Z0-9_]{1,80})=("[^"\n]*"|'[^'\n]*')/g;
/** `"name": "value"` in JSON that is part of a longer text, also where its quotes are escaped. */
const QUOTED_PAIR = /(\\?")([\w.-]{1,80})\1(\s{0,4}:\s{0,4})\1((?:[^"\\]|\\[^"]){1,8192})\1/g;
/** `name: value` alone on a line, as in YAML, or `name = value`, as in an INI file. */
const SETTING_LINE =
  /^([ \t-]{0,80})([\w.-]{1,80})(: | = )(["']?)([^\s"'(){}[\];,<>|$][^\s"'(){}[\];,]*)\4[ \t\r]{0,8}$/gm;
const SIGNATURE =
  /^(?:sig|signature|x-(?:amz|goog)-(?:signature|credential)|sharedaccesssignature|accountkey|sharedaccesskey|hmac)$/i;

const ANY_SIGN = new RegExp(
  String.raw`[=@"\n]|Bearer |uthorization|PRIVATE KEY|LS0tLS1CRUdJTi|hooks[./]|: |${TOKEN.source}`,
);

/** `isExempt` names the fields that the operator has declared to be no secret. */
export function redactFormats(text: string, isExempt: (name: string) => boolean): string {
  if (text.length < 8 || !ANY_SIGN.test(text)) return text;
  const hides = (name: string, value: string): boolean =>
    (SIGNATURE.test(name) ||
      isSecretValue(kindOfName(name), value) ||
      (name === "key" && /^[\w-]{32,}$/.test(value))) &&
    !isExempt(name);
  return text
    .replace(PRIVATE_KEY, REDACTED)
    .replace(BASE64_PRIVATE_KEY, (encoded) =>
      Buffer.from(encoded.slice(0, 64), "base64").includes("PRIVATE KEY") ? REDACTED : encoded,
    )
    .replace(TOKEN, REDACTED)
    .replace(URL_PASSWORD, `$1${REDACTED}`)
    .replace(WEBHOOK, `$1${REDACTED}`)
    .replace(AUTHORIZATION, `$1${REDACTED}`)
    .replace(
      ASSIGNMENT,
      (
        whole,
        lead?: string,
        name?: string,
        value?: string,
        space?: string,
        variable?: string,
        quoted?: string,
        at: number = 0,
        all: string = "",
      ) => {
        if (variable !== undefined)
          return hides(variable, quoted?.slice(1, -1) ?? "") ? `${space}${variable}="${REDACTED}"` : whole;
        if (hides(name ?? "", value ?? "") && !/^[${]/.test(value ?? ""))
          return isExpression(name ?? "", value ?? "", all.charAt(at + whole.length))
            ? whole
            : `${lead}${name}=${REDACTED}`;
        // The value can be a URL with a query of its own.
        const query = value?.indexOf("?") ?? -1;
        const [, inner = "", secret = ""] =
          (query >= 0 && /^\?([\w.-]{1,80})=(.+)$/.exec(value?.slice(query) ?? "")) || [];
        return inner && hides(inner, secret) ? whole.slice(0, -secret.length) + REDACTED : whole;
      },
    )
    .replace(QUOTED_PAIR, (whole, quote: string, name: string, colon: string, value: string) =>
      isSecretValue(kindOfName(name), value) && !isExempt(name)
        ? `${quote}${name}${quote}${colon}${quote}${REDACTED}${quote}`
        : whole,
    )
    .replace(SETTING_LINE, (whole, indent: string, name: string, separator: string, quote: string, value: string) => {
      return isSecretValue(kindOfName(name), value) && !isExempt(name) && (quote || !isDeclaration(name, value))
        ? `${indent}${name}${separator}${quote}${REDACTED}${quote}`
        : whole;
    });
}
