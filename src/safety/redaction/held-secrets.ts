import { base64Cores, REDACTED } from "./marker.js";

/** A shorter credential is replaced only where it stands alone, or every word that contains it would be cut up. */
const DISTINCTIVE = 8;
const WRAPPED_BASE64 = /^[A-Za-z0-9+/]{60,76}\r?\n[A-Za-z0-9+/]/;

/** Finds the exact credentials that this process holds, however they are encoded. The set may grow at any time. */
export class HeldSecrets {
  private size = 0;
  private forms: string[] = [];
  private short: RegExp | undefined;

  constructor(private readonly secrets: ReadonlySet<string>) {}

  get count(): number {
    return this.secrets.size;
  }

  redact(text: string): string {
    if (this.secrets.size !== this.size) this.prepare();
    if (this.size === 0) return text;
    const clean = this.replace(text);
    if (clean.length < 64 || !WRAPPED_BASE64.test(clean)) return clean;
    // A file's content comes in lines, and a line break can fall inside the credential.
    const joined = clean.replace(/\r?\n/g, "");
    const hidden = this.replace(joined);
    return hidden === joined ? clean : hidden;
  }

  private replace(text: string): string {
    let clean = text;
    for (const form of this.forms)
      if (clean.length >= form.length && clean.includes(form)) clean = clean.replaceAll(form, REDACTED);
    return this.short ? clean.replace(this.short, REDACTED) : clean;
  }

  private prepare(): void {
    this.size = this.secrets.size;
    const all = new Set(
      [...this.secrets]
        .flatMap((secret) => [secret, secret.trim()])
        .filter(Boolean)
        .flatMap(encodings),
    );
    // Longest first, so that a secret which contains another goes whole.
    this.forms = [...all].filter((form) => form.length >= DISTINCTIVE).sort((a, b) => b.length - a.length);
    const short = [...all]
      .filter((form) => form.length < DISTINCTIVE)
      .map((form) => form.replace(/[^\w]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`));
    this.short = short.length > 0 ? new RegExp(`(?<![\\w-])(?:${short.join("|")})(?![\\w-])`, "g") : undefined;
  }
}

function encodings(secret: string): string[] {
  const bytes = Buffer.from(secret);
  const base64 = [bytes.toString("base64"), ...base64Cores(secret).filter((core) => core.length >= DISTINCTIVE)];
  const inUrl = [secret, ...base64].flatMap((form) => {
    const encoded = encodeURIComponent(Buffer.from(form).toString());
    const inQuery = new URLSearchParams({ "": form }).toString().slice(1);
    return [encoded, inQuery, encoded.replace(/%../g, (escape) => escape.toLowerCase())];
  });
  const urlSafe = base64.map((form) => form.replaceAll("+", "-").replaceAll("/", "_"));
  const inJson = JSON.stringify(secret).slice(1, -1);
  return [
    secret,
    inJson,
    encodeURI(bytes.toString()),
    ...base64,
    ...urlSafe,
    bytes.toString("base64url"),
    ...inUrl,
    ...(secret.length >= DISTINCTIVE ? [bytes.toString("hex")] : []),
  ];
}
