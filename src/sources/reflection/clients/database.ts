// Joins the `sql.*` operations to their driver. Their sessions are clients of their own, built as any other is.
import { CallError } from "../../../contract/call-error.js";
import { FAMILIES } from "../../../families/families.js";
import { Database } from "../../../families/sql/database.js";
import type { Built, Driver, Opening } from "../../../families/sql/dialect.js";
import { Pool } from "../../../families/sql/pool.js";
import { checkStatements } from "../../../families/sql/statements.js";
import { messageOf } from "../../../values/shapes.js";
import { outsideWire } from "../../../wire/scope.js";
import type { Wire } from "../../../wire/wire.js";
import type { ConnectOptions, CredentialReport, Target } from "../../source.js";
import { Lease } from "./lease.js";

export interface DatabaseTarget extends Target {
  close(): Promise<void>;
}

interface ClientMaker {
  shared(): Promise<Target>;
  build(lease: Lease): Promise<Target>;
}

export async function checkSql(driver: string, args: Record<string, unknown>): Promise<void> {
  await checkStatements((await driverNamed(driver)).dialect, args);
}

export async function databaseTarget(
  name: string,
  maker: ClientMaker,
  { sdk, catalog, log, wire }: ConnectOptions & { wire: Wire },
): Promise<DatabaseTarget> {
  const driver = await driverNamed(name);
  const credential: CredentialReport = {};

  async function fresh(): Promise<Built> {
    if (sdk.instance !== undefined) throw needsOwnSessions(sdk.name);
    const lease = new Lease((message) => outsideWire(() => log.debug(`${sdk.name}: ${message}`)));
    try {
      const target = await maker.build(lease);
      Object.assign(credential, target.credential);
      return { client: target.client, module: target.module, close: () => lease.close() };
    } catch (error) {
      void lease.close();
      throw error;
    }
  }

  const opening: Opening = {
    fresh,
    shared: async () => (await maker.shared()).client,
    root: catalog.location.root ?? catalog.location.from,
    timeoutSeconds: sdk.timeoutSeconds,
  };
  const pool = new Pool(
    () => wire.background(() => driver.open(opening)),
    (error) =>
      outsideWire(() =>
        log.warn(`${sdk.name}: the database may go on with a call that has ended: ${messageOf(error)}`),
      ),
  );
  return { module: undefined, client: new Database(driver.dialect, pool), credential, close: () => pool.close() };
}

function driverNamed(name: string): Promise<Driver> {
  const driver = FAMILIES.find((family) => family.name === name)?.driver?.();
  return driver ?? Promise.reject(new Error(`There is no SQL driver named ${name}.`));
}

function needsOwnSessions(sdk: string): CallError {
  return new CallError({
    code: "sdk_unavailable",
    origin: "server",
    message: `${sdk}.sql resets each session that it uses, so it cannot share the instance that it was given.`,
    hint: "Give the database's address in options, in place of instance.",
  });
}
