import { CatalogDamaged } from "../catalog/catalog.js";
import type { SdkSettings } from "../config/settings.js";
import { CallError } from "../contract/call-error.js";
import { type OpenSdk, Sdk, type Surroundings, type UnavailableSdk, isOpen } from "./sdk-lifecycle.js";
import { type Progress, reportingOn, within } from "./waiting.js";

/** From the start. A cached catalog opens in a few milliseconds, and reading a package takes seconds. */
const CACHED_WITHIN_MS = 500;

/** The SDKs that can be asked now, and those that are still being read. */
export interface SoFar {
  states: (OpenSdk | UnavailableSdk)[];
  unread: SdkSettings[];
}

/** All of an engine's SDKs. Each opens by itself, so that a slow or broken one holds up no other. */
export class Sdks {
  readonly members: Sdk[];
  private readonly started = Date.now();

  constructor(surroundings: Surroundings) {
    this.members = surroundings.settings.sdks.map((settings) => new Sdk(settings, surroundings));
  }

  states(): Promise<(OpenSdk | UnavailableSdk)[]> {
    return Promise.all(this.members.map((sdk) => sdk.state));
  }

  /** Waits for those that are cached, and until one at least is open. */
  async soFar(onProgress?: Progress): Promise<SoFar> {
    if (this.members.some(({ isRead }) => !isRead)) {
      await within(this.started + CACHED_WITHIN_MS - Date.now(), this.states());
      const opening = this.members.map(async ({ state }) => available(await state));
      await reportingOn(this.members, Promise.any(opening), onProgress).catch(() => undefined);
    }
    const unread = this.members.filter(({ isRead }) => !isRead).map(({ settings }) => settings);
    const states = await Promise.all(this.members.filter(({ isRead }) => isRead).map(({ state }) => state));
    return { states, unread };
  }

  /** With a name, it waits for that SDK alone. */
  async open(name?: string): Promise<OpenSdk[]> {
    const wanted = this.members.filter(({ settings }) => name === undefined || settings.name === name);
    return (await Promise.all(wanted.map((sdk) => sdk.state))).filter(isOpen);
  }

  /** Runs `read`, which must have no effects, and runs it again once a catalog that it found damaged is rebuilt. */
  async repairing<T>(read: () => Promise<T>): Promise<T> {
    for (let rebuilds = 0; ; rebuilds++) {
      try {
        return await read();
      } catch (error) {
        if (!(error instanceof CatalogDamaged) || rebuilds >= this.members.length) throw error;
        for (const sdk of this.members) sdk.repair();
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.members.map((sdk) => sdk.close()));
  }
}

/** The SDK if it is open; otherwise throws what to do about it. */
export function available(sdk: OpenSdk | UnavailableSdk): OpenSdk {
  if (isOpen(sdk)) return sdk;
  throw new CallError({
    code: "sdk_unavailable",
    origin: "server",
    message: `${sdk.settings.name} is unavailable. ${sdk.unavailable}`,
    hint: "The operator must put this right and restart the server. Other SDKs are not affected.",
  });
}
