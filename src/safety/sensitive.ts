import type { ResultShape } from "../catalog/result-shape.js";
import { words } from "../text/words.js";
import { DESTRUCTIVE_VERBS } from "./effect-words.js";

/** Phrases that name a credential, as singular words joined by spaces. */
const CREDENTIAL =
  /\b(?:token|password|passphrase|credential|secret|jwt|sas|kubeconfig|connection string|(?:api|access|private|account|secret|signing|delegation|ephemeral|master|admin|license|data) key)\b/;
/** Operations that hand out a credential whatever their result is called. In `userByLogin`, a login is a name. */
const MINTS =
  /\b(?:assume role|(?:pre)?signed (?:url|post|policy|cookie)|presign|sas (?:url|string|token|query)|secret value|reveal (?:\w+ )?(?:secret|key|token|password|credential)|auth(?:orization)? header|sign in|(?<!\b(?:by|for|from|of) )login$|authenticate$|create (?:hmac|access) key|oauth(?: v2)?(?: user)? (?:access|exchange|token))/;
const SIGN_IN_CODE =
  /\b(?:magic (?:auth|link)|(?:email|phone) verification|one time code|(?:recovery|backup) code|otp)\b/;
const ABOUT_A_CREDENTIAL = /\b(?:count|policy|report|public key|ssh|gpg|usage|validate|verify|check|exist|has|is)\b/;
const SECRET_FIELD =
  /^(?:value|key|jwt|pass|pwd|passphrase|secret(?:String|Binary|Key|AccessKey)?|plaintext|payload|kubeconfigs?|authorizationData|passwordData|connectionStrings?|(?:api|access|private|primary|secondary)_?key|\w*(?:token|password|credentials?|client_?secret))$/i;
const KEY_FIELD = /^(?:secret|keys|(?:api|private|primary|secondary)_?key|primary\w*Key|keyMaterial)$/i;
const ALWAYS_SECRET = /^(?:credentials|access_?token|refresh_?token|secretAccessKey)$/i;
const PAGING_FIELD = /next|page|continuation|sync|idempotency|client_?token/i;

/** Whether an operation's purpose is to return or mint a credential. Listing the names of secrets is not that. */
export function isSensitive(path: string[], result: ResultShape): boolean {
  const own = words(path.at(-1) ?? "");
  if ((DESTRUCTIVE_VERBS.has(own[0] ?? "") && own[0] !== "reset") || result.kind === "void") return false;
  // A bare verb takes its meaning from the resource: `tokens.create`.
  const subject = own.length > 1 ? own : path.slice(-3).flatMap(words).slice(-4);
  const phrase = subject.map((word) => (word === "sas" ? word : word.replace(/(?<!s)s$/, ""))).join(" ");
  if (MINTS.test(phrase)) return true;
  if (ABOUT_A_CREDENTIAL.test(phrase)) return false;

  const holder = result.kind === "array" ? (result.item() ?? result) : result;
  const fields = [...holder.fields().keys()].filter((name) => !PAGING_FIELD.test(name));
  if (
    fields.length <= 8 &&
    fields.some((name) => ALWAYS_SECRET.test(name) && holder.fields().get(name)?.kind !== "array")
  )
    return true;
  const near =
    own.length > 1
      ? phrase
      : path
          .slice(-2)
          .flatMap(words)
          .map((word) => word.replace(/s$/, ""))
          .join(" ");
  if (SIGN_IN_CODE.test(near) && fields.some((name) => /^(?:codes?|otp|link|url)$/i.test(name))) return true;
  if (CREDENTIAL.test(near)) {
    if (holder.kind === "string" || holder.kind === "any") return !/\b(?:list|name|id)\b/.test(near);
    return fields.some((name) => SECRET_FIELD.test(name) && holder.fields().get(name)?.kind !== "number");
  }
  if (/\bkey$/.test(near) && fields.join() === "key" && !/\bpublic\b/.test(near)) return true;
  return (
    /\bkey\b/.test(near) &&
    fields.some(
      (name) => KEY_FIELD.test(name) && (name !== "keys" || holder.fields().get(name)?.item()?.fields().has("value")),
    )
  );
}
