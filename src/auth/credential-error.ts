/** A credential could not be obtained, so the request that needed it was never sent. */
export class CredentialError extends Error {
  override name = "CredentialUnavailableError";
}
