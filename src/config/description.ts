// An SDK that is an API description rather than a module.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** Words of a host or a file's name that say nothing of which service it is. */
const GENERIC =
  /^(?:api\d*|apis|www|app|docs?|spec|specs|schema|openapi|swagger|graphql|gql|rest|index|localhost|com?|v?\d+)$/;

interface Addresses {
  openapi?: string;
  graphql?: string;
  schema?: string;
}

export function isUrl(address: string): boolean {
  return /^https?:\/\//i.test(address);
}

/** With each file's path made absolute, and `module` set to what stands for the description in messages. */
export function located<Sdk extends Addresses & { module?: string }>(
  sdk: Sdk,
  folder: string,
): Sdk & { module: string } {
  const absolute = (address: string): string =>
    isUrl(address) ? address : resolve(folder, address.startsWith("file://") ? fileURLToPath(address) : address);
  const [openapi, schema] = [sdk.openapi && absolute(sdk.openapi), sdk.schema && absolute(sdk.schema)];
  const module = sdk.module ?? shownAddress(openapi ?? sdk.graphql ?? "");
  return { ...sdk, module, ...(openapi && { openapi }), ...(schema && { schema }) };
}

export function isDescription({ openapi, graphql }: Addresses): boolean {
  return openapi !== undefined || graphql !== undefined;
}

/** Without a password or a query, either of which may be a credential. */
export function shownAddress(address: string): string {
  if (!isUrl(address) || !URL.canParse(address)) return address;
  const { origin, pathname } = new URL(address);
  return origin + pathname;
}

/** The names that a description could go by, best first: `yard` for `./yard.yaml` and for `https://api.yard.example`. */
export function descriptionNames(address: string): string[] {
  const url = isUrl(address) && URL.canParse(address) ? new URL(address) : undefined;
  const file =
    (url?.pathname ?? address)
      .split(/[\\/]/)
      .at(-1)
      ?.replace(/\.(?:json|ya?ml)$/i, "") ?? "";
  const labels = url && !/^[\d.]+$|^\[/.test(url.hostname) ? url.hostname.split(".").slice(0, -1) : [];
  const isFile = !url || /\.(?:json|ya?ml)$/i.test(url.pathname);
  // A name chooses variables, so no one label may give it: `github.acme.com` must not get GITHUB_TOKEN.
  const names = [...(isFile ? [file] : []), labels.join(".")].map((text) =>
    (text.toLowerCase().match(/[a-z0-9]+/g) ?? []).filter((word) => !GENERIC.test(word)).join("_"),
  );
  return [...new Set([...names.filter(Boolean), "api"])];
}
