import type { ClientSpec } from "../../../catalog/operation.js";
import { building } from "../../../wire/scope.js";
import type { Workshop } from "./assemble.js";
import { Lease } from "./lease.js";

/** What an SDK's clients take, such as one transport for every controller. Each is made once, and closed at the end. */
export class SharedParts {
  private readonly made = new Map<string, Promise<unknown>>();
  private readonly leases: Lease[] = [];

  constructor(private readonly debug: (message: string) => void) {}

  readonly share: Workshop["share"] = (key, maker, work) => {
    const known = this.made.get(key);
    if (known) return known;
    const making = work().then(async (part) => {
      if (!maker?.connect && !maker?.close) return part;
      const lease = new Lease(this.debug);
      const spec: ClientSpec = { ...maker, name: maker.exportPath.join("."), signatures: [] };
      this.leases.push(lease);
      await building(() => lease.open(part, spec, {}));
      return part;
    });
    this.made.set(key, making);
    making.catch(() => this.made.delete(key));
    return making;
  };

  /** A client that is built again gets new parts. */
  forget(): void {
    this.made.clear();
  }

  async close(): Promise<void> {
    await Promise.all(this.leases.splice(0).map((lease) => lease.close()));
  }
}
