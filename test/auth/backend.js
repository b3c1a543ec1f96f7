import { afterEach, onTestFinished, vi } from "vitest";
import { sendJson, startHttpServer } from "../support/http-server.js";

afterEach(() => vi.unstubAllEnvs());

export function setEnv(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
}

/** A backend that closes with the test. */
export async function forTest(starting) {
  const backend = await starting;
  onTestFinished(() => backend.close());
  return backend;
}

/** A server that gives one answer to everything. */
export function answering(status, body = {}) {
  return forTest(startHttpServer((_, response) => sendJson(response, status, body)));
}

export const authorizations = ({ requests }) => requests.map(({ headers }) => headers.authorization);
