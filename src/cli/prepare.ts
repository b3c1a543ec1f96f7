import { withServer, type CommonFlags } from "./session.js";
import { print, table } from "./terminal.js";

/** Fills the cache. It needs no credential, so it can run while an image is built. */
export function prepare(flags: CommonFlags): Promise<void> {
  return withServer({ ...flags, forLater: true, catalogsOnly: true }, async (_, { engine }) => {
    const { sdks } = await engine.overview();
    if (sdks.some(({ unavailable }) => unavailable)) process.exitCode = 1;
    await print(
      table(
        sdks.map(({ name, permitted, unavailable }) => [
          name,
          unavailable ? "unavailable" : `${permitted} operations permitted`,
        ]),
      ),
    );
  });
}
