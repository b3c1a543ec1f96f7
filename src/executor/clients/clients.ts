import type { PluginChoice } from "../../auth/choose-plugin.js";
import type { AuthPlugin } from "../../auth/plugin.js";
import type { Catalog } from "../../catalog/catalog.js";
import { importPackage } from "../../catalog/import-package.js";
import type { ClientSpec } from "../../catalog/operation.js";
import type { Log } from "../../config/log.js";
import type { SdkSettings } from "../../config/settings.js";
import { messageOf } from "../../config/shape.js";
import { CallError } from "../result.js";
import { type CredentialReport, buildClient } from "./build-client.js";
import { runLifecycle } from "./lifecycle.js";

/** What an operation's steps start from. */
export interface Target {
  module: unknown;
  /** Absent for an operation that is one of the module's own functions. */
  client?: unknown;
  plugin?: AuthPlugin;
  credential: CredentialReport;
}

export interface ClientsOptions {
  sdk: SdkSettings;
  catalog: Pick<Catalog, "location" | "facts">;
  plugin: PluginChoice;
  secrets: Set<string>;
  log: Log;
}

/** One SDK's module and clients. Each is made once, at first use, and again after a failed attempt. */
export class Clients {
  private module?: Promise<unknown>;
  private readonly targets = new Map<string, Promise<Target>>();
  private readonly owned: { client: unknown; spec: ClientSpec }[] = [];
  private closed = false;

  constructor(private readonly options: ClientsOptions) {}

  async target(spec: ClientSpec | undefined): Promise<Target> {
    if (!spec) return { module: await this.imported(), credential: {} };
    let target = this.targets.get(spec.name);
    if (!target) {
      this.targets.set(spec.name, (target = this.build(spec)));
      target.catch(() => this.targets.delete(spec.name));
    }
    return target;
  }

  /** Closes the clients that were built here. An `instance` belongs to whoever supplied it. */
  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.owned.splice(0).map(({ client, spec }) => this.release(client, spec)));
  }

  private imported(): Promise<unknown> {
    const { sdk, catalog } = this.options;
    return (this.module ??= importPackage(catalog.location, catalog.facts).catch((error: unknown) => {
      this.module = undefined;
      throw new CallError({
        code: "sdk_unavailable",
        origin: "sdk",
        message: `${sdk.module} failed at import: ${messageOf(error)}`,
        hint: `Install what it lacks, or a version that runs on Node ${process.versions.node}, and restart the server.`,
      });
    }));
  }

  private async build(spec: ClientSpec): Promise<Target> {
    const { sdk, catalog, secrets, log } = this.options;
    const [module, plugin] = await Promise.all([this.imported(), this.options.plugin.load()]);
    if (sdk.instance !== undefined) return { module, plugin, client: sdk.instance, credential: { source: "instance" } };

    const { client, credential } = await buildClient({
      sdk,
      packageName: catalog.location.name,
      module,
      spec,
      plugin,
      secrets,
    });
    log.debug(
      `${sdk.name}: built ${spec.name} with the ${plugin.name} plugin; credential: ${credential.source ?? "none"}`,
    );
    try {
      await runLifecycle(client, spec.connect);
      if (this.closed) throw new Error("The server is closed.");
    } catch (error) {
      void this.release(client, spec);
      throw error;
    }
    this.owned.push({ client, spec });
    return { module, plugin, client, credential };
  }

  private async release(client: unknown, spec: ClientSpec): Promise<void> {
    try {
      await runLifecycle(client, spec.close);
    } catch (error) {
      this.options.log.debug(`${this.options.sdk.name}: closing ${spec.name} failed: ${messageOf(error)}`);
    }
  }
}
