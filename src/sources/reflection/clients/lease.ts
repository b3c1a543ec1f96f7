import pTimeout from "p-timeout";
import type { Renewal } from "../../../auth/plugin.js";
import { isSecretName } from "../../../auth/secrets.js";
import { variablesEdition } from "../../../auth/variable-files.js";
import type { ClientSpec } from "../../../catalog/operation.js";
import { CallError } from "../../../contract/call-error.js";
import { isCallable, property } from "../../../values/members.js";
import { messageOf } from "../../../values/shapes.js";
import { viaCallback } from "../../../values/via-callback.js";
import type { Sessions } from "../../../wire/sessions/sessions.js";
import type { CredentialReport, Doubt } from "../../source.js";

/** A client that will not close must not keep the server from ending. */
const CLOSE_TIMEOUT_MS = 2000;
const REFUSED_LOGIN = /password|authenticat|credential|access denied|unauthori[sz]ed|NOAUTH|WRONGPASS/i;
const ALREADY_CONNECTED = /already (been )?(connect|open)/i;

/** One client's life: connected, watched until its connection or its credential ends, and closed. */
export class Lease {
  /** Set by a plugin whose credential does not last. */
  renewal?: Renewal;
  private held?: { client: unknown; spec: ClientSpec };
  private watched?: unknown;
  private firstError?: unknown;
  private ready = false;
  private dead = false;
  private closed = false;
  /** Its credential is to be read again. */
  private stale = false;
  private credential: CredentialReport = {};
  private readonly edition = variablesEdition();

  constructor(
    private readonly debug: (message: string) => void,
    readonly sessions?: Sessions,
  ) {}

  /** An `error` event with no listener would end the process. */
  watch(client: unknown, spec: ClientSpec): void {
    const on = property(client, "on");
    if (this.watched === client || !isCallable(on) || !isCallable(property(client, "emit"))) return;
    this.watched = client;
    // A client with no connection has none to lose, and may hold state.
    const end = (): void => void (this.dead ||= this.ready && spec.connect !== undefined);
    try {
      on.call(client, "error", (error: unknown) => {
        this.firstError ??= error;
        this.debug(`${spec.name} reported an error: ${messageOf(error)}`);
        end();
      });
      if (spec.connect) for (const event of ["end", "close"]) on.call(client, event, end);
    } catch (error) {
      this.debug(`${spec.name} takes no listener: ${messageOf(error)}`);
    }
  }

  async open(client: unknown, spec: ClientSpec, credential: CredentialReport): Promise<void> {
    this.watch(client, spec);
    this.credential = credential;
    this.held = { client, spec };
    try {
      // A `connect` that reports nothing could only open a second connection.
      const isUnderWay = spec.connect?.silent && this.sessions?.areOpen;
      const connected = this.closed || isUnderWay ? undefined : await run(client, spec.connect);
      // A pool's `connect` lends a connection, which nothing would watch or give back.
      const release = connected !== client && property(connected, "release");
      if (isCallable(release)) release.call(connected);
    } catch (error) {
      // A driver's promise may say only that the connection closed, after an event has said why.
      if (!ALREADY_CONNECTED.test(messageOf(error))) throw notConnected(this.firstError ?? error, credential);
    }
    this.ready = true;
    this.sessions?.ready();
    if (!this.closed) return;
    this.held = { client, spec };
    await this.close();
    throw new Error("The server is closed.");
  }

  isSpent(): boolean {
    return this.ready && (this.dead || this.stale || !!this.sessions?.areSpent || !!this.renewal?.expired());
  }

  /** Notes a failed request, and says whether a new client may do better. */
  failed(doubt: Doubt | undefined): boolean {
    this.dead ||= !!this.sessions?.areSpent || !!this.sessions?.areGone;
    if (this.closed) return !!this.sessions?.areSpent;
    if (!doubt) return this.dead;
    const rewritten = variablesEdition({ refresh: true }) !== this.edition;
    const mayDiffer = rewritten || !isFixed(this.credential);
    if (doubt === "suspect") {
      // An open connection may hold a transaction.
      this.stale ||= mayDiffer && !this.held?.spec.connect;
      return this.dead;
    }
    if (this.renewal?.rejected) {
      this.renewal.rejected();
      this.stale ||= rewritten;
      return this.isSpent();
    }
    // Even with a fixed credential the next call gets a new client, as an SDK may have read a file by itself.
    this.stale ||= mayDiffer || !this.held?.spec.connect;
    return this.dead || mayDiffer || !!this.renewal?.expired();
  }

  async close(): Promise<void> {
    const { held } = this;
    this.closed = true;
    this.held = undefined;
    if (!held) return;
    try {
      await pTimeout(run(held.client, held.spec.close), { milliseconds: CLOSE_TIMEOUT_MS });
    } catch (error) {
      this.debug(`closing ${held.spec.name} failed: ${messageOf(error)}`);
    }
  }
}

/** Whether a new client would get the same: no credential, or one that is itself a variable's or an option's value. */
function isFixed({ source, missing }: CredentialReport): boolean {
  if (source === undefined) return missing !== undefined;
  const names = /^(?:[A-Z][A-Z\d_]+\b|(?:options|auth|client_properties)\.)/.test(source) ? source.split(/[ ,]+/) : [];
  return names.some(
    (name) => (isSecretName(name) || /_(URL|URI|DSN|ID|SID)$/.test(name)) && !/credentials$/i.test(name),
  );
}

async function run(client: unknown, step: ClientSpec["connect" | "close"]): Promise<unknown> {
  const method = step && property(client, step.method);
  if (!step || !isCallable(method)) return undefined;
  return await (step.callback ? viaCallback((callback) => method.call(client, callback)) : method.call(client));
}

function notConnected(error: unknown, { source, missing }: CredentialReport): unknown {
  if (!REFUSED_LOGIN.test(messageOf(error))) return error;
  const hint = missing ?? `The credential${source ? ` from ${source}` : ""} was not accepted. Check or renew it.`;
  return new CallError({ code: "auth", origin: "sdk", message: messageOf(error), hint });
}
