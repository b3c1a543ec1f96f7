// Builds a client, and each thing that it takes, from a blueprint and a placement.
import { labelOf, type Route } from "../../../auth/openings.js";
import { withoutOwnRetries } from "../../../auth/own-retries.js";
import { type Fill, type Placement, isUser } from "../../../auth/placements.js";
import { isSecretName } from "../../../auth/secrets.js";
import type { Maker, Part, Recipe } from "../../../catalog/blueprint.js";
import type { ClientOption, ClientSpec } from "../../../catalog/operation.js";
import { isCallable, property } from "../../../values/members.js";
import { isPlainObject } from "../../../values/shapes.js";
import { converted } from "./bind-options.js";
import { platformValue } from "./make.js";

type Written = Record<string, unknown>;

export interface Workshop {
  spec: ClientSpec;
  /** Calls a maker, or with none the client's own. */
  make: (maker: Maker | undefined, parameters: unknown[]) => Promise<unknown>;
  /** Makes a part once for all the clients that take it. */
  share: (key: string, maker: Maker | undefined, work: () => Promise<unknown>) => Promise<unknown>;
}

/** Services that take a key by basic authentication ignore the name, or want this one. */
const ANY_USER = "api";

export class Assembly {
  constructor(
    private readonly fills: Fill[],
    private readonly workshop: Workshop,
  ) {}

  client(recipes: Recipe[], { root }: Placement, options: Readonly<Written>): Promise<unknown> {
    const recipe = recipes.find((_, at) => root[0] === `recipe ${at}`);
    if (!recipe) throw new Error("its blueprint has changed");
    return this.recipe(recipe, root, options);
  }

  private async recipe({ maker, parameters, setters = [] }: Recipe, route: Route, written: Written): Promise<unknown> {
    const shares = shared(written, parameters, setters);
    const values: unknown[] = [];
    for (const part of parameters) {
      const value = await this.part(part, route, shares.get(part));
      if (value === undefined && !part.optional) throw new Error(`it needs ${part.name}`);
      const isPlain = value === undefined ? !part.recipes : isPlainObject(value);
      values.push(isPlain ? withoutOwnRetries(value, asOption(part), { ...this.workshop.spec, ...maker }) : value);
    }
    while (values.length > 0 && values.at(-1) === undefined) values.pop();
    const made = await this.workshop.make(maker, values);
    for (const setter of setters) {
      const [value, method] = [await this.part(setter, route, shares.get(setter)), property(made, setter.method ?? "")];
      if (value !== undefined && isCallable(method)) method.call(made, value);
    }
    return made;
  }

  /** What the operator has written wins over what was placed. */
  private async part(part: Part, outer: Route, written: unknown): Promise<unknown> {
    if (written !== undefined && !(isPlainObject(written) && (part.shapes ?? part.recipes)))
      return converted(written, asOption(part));
    const route = [...outer, part.name];
    const fill = this.fills.find(({ opening }) => route.every((step, at) => opening.route[at] === step));
    if (fill?.opening.route.length === route.length + 1) return converted(fill.value, asOption(part));
    if (!fill && written === undefined && part.optional) return undefined;

    const inner = isPlainObject(written) ? written : {};
    const form = fill?.opening.route[route.length] ?? plainestForm(part, inner);
    const shape = part.shapes?.find((_, at) => form === `shape ${at}`);
    const recipe = part.recipes?.find((_, at) => form === `recipe ${at}`);
    const within = [...route, form];
    if (!shape && !recipe) return this.unfilled(part);
    const value = recipe
      ? await this.workshop.share(this.keyOf(within, recipe, inner), recipe.maker, () =>
          this.recipe(recipe, within, inner),
        )
      : await this.shape(shape ?? [], within, inner);
    return part.list ? [value] : value;
  }

  private async shape(parts: Part[], route: Route, written: Written): Promise<Written> {
    const object = { ...written };
    for (const part of parts) {
      const key = Object.keys(written).find((one) => isNamed(part, one));
      if (key !== undefined) delete object[key];
      const value = await this.part(part, route, key === undefined ? undefined : written[key]);
      if (value !== undefined) object[part.name] = value;
      // Built without it, the client would send "Bearer undefined".
      else if (!part.optional && isSecretName(part.name) && !this.holdsSecret())
        throw new Error(`it needs ${part.name}`);
    }
    return object;
  }

  /** Two parts are one if the same things go into the same maker. */
  private keyOf(route: Route, { maker }: Recipe, written: Written): string {
    const inside = this.fills.filter(({ opening }) => route.every((step, at) => opening.route[at] === step));
    const placed = inside.map(({ opening, value }) => [opening.route.slice(route.length), String(value)]);
    return JSON.stringify([maker, placed, Object.keys(written)]);
  }

  private unfilled({ name, literal, platform }: Part): unknown {
    if (platform) return platformValue(platform);
    return literal ?? (/^user/.test(name) && isUser(labelOf(name)) && this.holdsSecret() ? ANY_USER : undefined);
  }

  private holdsSecret(): boolean {
    return this.fills.some(({ opening }) => isSecretName(opening.label) || opening.part.supplier);
  }
}

/** Gives each option to the parameter of its name, or else to the one that declares it, or else to an options object. */
function shared(written: Written, parameters: Part[], setters: Part[]): Map<Part, unknown> {
  const shares = new Map<Part, unknown>();
  for (const [key, value] of Object.entries(written)) {
    const named = parameters.find((one) => isNamed(one, key) && (isPlainObject(value) || !declares(one, key)));
    const home = parameters.find((one) => declares(one, key));
    const own = named ?? (home ? undefined : setters.find((one) => isNamed(one, key)));
    const part =
      own ?? home ?? parameters.findLast(({ shapes }) => shapes) ?? parameters.find(({ recipes }) => recipes);
    if (!part) throw new Error(`it has no parameter named ${key}`);
    const share = own ? value : { [key]: value };
    shares.set(part, isPlainObject(share) ? Object.assign({}, shares.get(part), share) : share);
  }
  return shares;
}

function isNamed({ name }: Part, key: string): boolean {
  return name === key || labelOf(name) === labelOf(key);
}

function declares({ shapes = [], recipes = [] }: Part, key: string): boolean {
  const takes = ({ parameters, setters = [] }: Recipe): boolean =>
    [...parameters, ...setters].some((one) => isNamed(one, key) || declares(one, key));
  return shapes.flat().some((one) => isNamed(one, key)) || recipes.some(takes);
}

/** With nothing placed in it: the form that declares the most of what is written, and needs the least besides. */
function plainestForm({ shapes = [], recipes = [] }: Part, written: Written): string {
  const keys = Object.keys(written);
  const cost = (parts: Part[], whole: Partial<Part>): number =>
    parts.filter((one) => !one.optional && !one.literal && !keys.some((key) => isNamed(one, key))).length +
    keys.filter((key) => !declares({ name: "", ...whole }, key)).length * 10;
  const forms = [
    ...shapes.map((shape, at) => ({ form: `shape ${at}`, cost: cost(shape, { shapes: [shape] }) })),
    ...recipes.map((one, at) => ({ form: `recipe ${at}`, cost: cost(one.parameters, { recipes: [one] }) })),
  ];
  return forms.sort((a, b) => a.cost - b.cost)[0]?.form ?? "";
}

function asOption({ name, scalars = [], shapes }: Part): ClientOption {
  return { name, accepts: shapes ? [...scalars, "object"] : scalars, properties: shapes?.flat().map(asOption) };
}
