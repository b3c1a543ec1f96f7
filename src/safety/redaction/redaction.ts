import type { SdkSettings, Settings } from "../../config/settings.js";
import type { Log } from "../../log/log.js";
import { configuredSecrets } from "./configured-secrets.js";
import { HeldSecrets } from "./held-secrets.js";
import { Redactor } from "./redactor.js";

/** One server's redaction: every SDK's credentials are hidden from every SDK's output. */
export class Redaction {
  /** Plugins add to this as they find or refresh credentials. */
  readonly secrets = new Set<string>();
  private readonly redactors = new Map<SdkSettings | undefined, Redactor>();
  private held?: HeldSecrets;

  constructor(private readonly settings: Settings) {}

  /** With the general field rules, and those of one SDK if it is given. */
  of(sdk?: SdkSettings): Redactor {
    let redactor = this.redactors.get(sdk);
    if (!redactor) {
      const rules = [this.settings.redact, sdk?.redact];
      const add = rules.flatMap((rule) => rule?.fields ?? []);
      const exempt = rules.flatMap((rule) => rule?.exempt ?? []);
      this.redactors.set(sdk, (redactor = new Redactor((this.held ??= this.gather()), { add, exempt })));
    }
    return redactor;
  }

  log(log: Log): Log {
    const level = (name: keyof Log) => (message: string) => log[name](this.of().text(message));
    return { debug: level("debug"), info: level("info"), warn: level("warn"), error: level("error") };
  }

  private gather(): HeldSecrets {
    const configs = this.settings.sdks.map(({ options, auth, clientProperties, fixedArguments }) => ({
      options,
      auth,
      clientProperties,
      fixedArguments,
    }));
    for (const source of [{ ...process.env }, this.settings.redisUrl, ...configs])
      for (const secret of configuredSecrets(source)) this.secrets.add(secret);
    return new HeldSecrets(this.secrets);
  }
}
