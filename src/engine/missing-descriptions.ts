import { resolved } from "../catalog/schema.js";
import { typeText } from "../catalog/signature.js";
import type { OpenSdk } from "./sdk-lifecycle.js";
import { visibleInput } from "./visible-input.js";

/** A permitted operation that lacks a description, or has parameters that do. */
export interface Gap {
  id: string;
  module: string;
  /** Empty when it lacks one. */
  description: string;
  route?: string;
  returns: string;
  /** The types of the undescribed parameters, by name. */
  parameters: Record<string, string>;
}

export function gapsIn(sdk: OpenSdk): Gap[] {
  const { catalog, policy } = sdk;
  return catalog.entries().flatMap((entry, position) => {
    const { id, denial } = policy.verdict(entry);
    if (denial) return [];
    const operation = catalog.operation(position);
    const bare = Object.entries(visibleInput(sdk, operation).properties ?? {}).filter(
      ([, schema]) => !resolved(schema, catalog.sharedType).description,
    );
    const description = policy.description(entry) ?? entry.summary;
    if (description && bare.length === 0) return [];
    return {
      id,
      module: catalog.location.kind === "local" ? sdk.settings.name : catalog.location.name,
      description,
      route: operation.http?.route && `${operation.http.verb} ${operation.http.route}`,
      returns: operation.returns.slice(0, 200),
      parameters: Object.fromEntries(
        bare.map(([name, schema]) => [name, typeText(schema, catalog.sharedType).slice(0, 200)]),
      ),
    };
  });
}
