import { openingsOf } from "../../../auth/openings.js";
import { type Fill, type Placement, tokenOpenings } from "../../../auth/placements.js";
import type { AuthPlugin } from "../../../auth/plugin.js";
import { variableName } from "../../../auth/slots.js";
import { withOwnVariables } from "../../../auth/variable-scope.js";
import type { Maker, Recipe } from "../../../catalog/blueprint.js";
import type { PackageLocation } from "../../../catalog/reflected.js";
import { findExport } from "../../../values/find-export.js";
import { messageOf } from "../../../values/shapes.js";
import { building, trustAddresses } from "../../../wire/scope.js";
import { importPackage } from "../package/import-package.js";
import { Assembly, type Workshop } from "./assemble.js";
import { type ClientOrder, notConstructed } from "./build-client.js";
import { make, platformValue } from "./make.js";

export interface Site extends Pick<Workshop, "share"> {
  location: PackageLocation;
  recipes: Recipe[];
}

/** The generic plugin, for a client whose credential, address or parts lie deeper than its own options. */
export function placedPlugin(order: ClientOrder, placement: Placement, { location, recipes, share }: Site): AuthPlugin {
  const { spec, sdk, module, scope, lease, plugin } = order;
  const makeOne = async (maker: Maker | undefined, parameters: unknown[]): Promise<unknown> => {
    const from = location.root ?? location.from;
    const dependency =
      maker?.module && (await importPackage({ kind: "package", specifier: maker.module, name: maker.module, from }));
    const { exportPath } = maker ?? spec;
    const exported = findExport(dependency ?? module, exportPath);
    if (!exported) throw new Error(`${maker?.module ?? location.name} does not export ${exportPath.join(".")}`);
    trustAddresses(parameters);
    return building(() => {
      const made = withOwnVariables(scope, () => make(maker ?? spec, exported, parameters));
      lease.watch(made, spec);
      return made;
    });
  };
  // `options.apiKey` meant the credential, which now has its own place.
  const moved = placement.fills.flatMap(({ source }) => source?.split(" ") ?? []);
  const options = Object.fromEntries(
    Object.entries(sdk.options).filter(([name]) => !moved.includes(`options.${name}`)),
  );
  const assemble = (fills: Fill[]): Promise<unknown> =>
    new Assembly(fills, { spec, make: makeOne, share }).client(recipes, placement, options);

  return {
    ...plugin,
    async createClient(context) {
      const variables = ["API_KEY", "TOKEN"].map((ending) => variableName(sdk.name, ending)).join(" or ");
      const takesOne = tokenOpenings(recipes).length > 0;
      const missing =
        placement.source || !takesOne ? undefined : `No credential is set for ${sdk.name}. Set ${variables}.`;
      if (placement.source) context.reportSource(placement.source);
      if (missing) context.reportMissing(missing);
      try {
        return await assemble(placement.fills).catch((error: unknown) => {
          const lacking = platformFills(recipes, placement, messageOf(error));
          if (lacking.length === 0) throw error;
          return assemble([...placement.fills, ...lacking]);
        });
      } catch (error) {
        throw notConstructed(order, error, { missing });
      }
    },
  };
}

/** An optional class of the platform is given only to a client that has asked for it. */
function platformFills(recipes: Recipe[], { root }: Placement, complaint: string): Fill[] {
  return openingsOf(recipes).flatMap((opening) => {
    const { route, part } = opening;
    const isAsked =
      part.platform && route.at(-1) === "platform" && route[0] === root[0] && complaint.includes(part.platform);
    return isAsked && part.platform ? [{ opening, value: platformValue(part.platform) }] : [];
  });
}
