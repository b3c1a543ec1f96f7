import { ts } from "ts-morph";
import type { Controls } from "../../../../catalog/operation.js";
import { isAny, type Schema } from "../../../../catalog/schema.js";
import { nameKey, OVERRIDE } from "../../../../safety/plumbing-names.js";
import { branches, isHidden, isOptional, typeName } from "../types/inspect.js";
import { isNodeCallback, type Declared } from "../types/parameters.js";
import { isLocalPath, LOCAL_PATH, withoutLocalPath, type PathContext } from "./local-paths.js";
import {
  addsSideEffect,
  isCarriedData,
  isPacing,
  WRITES,
  isOverride,
  isOwnApiKey,
  isSignal,
  isTransportName,
  isTransportProperty,
  isTransportType,
  mightOverride,
  nestsSettings,
  NOT_DATA,
  siblingsOf,
  TRANSPORT,
} from "./plumbing.js";
import { isChosenByCaller, otherFields } from "./open-entities.js";
import { isRequired, withNotes, type Schemas } from "./schemas.js";
import { redirectsSubClient } from "./sub-client-settings.js";
import { mergeObjects, unionOf } from "./unions.js";

/** What is known of the SDK and the method while its parameters are read. */
export interface InputContext extends PathContext {
  checker: ts.TypeChecker;
  schemas: Schemas;
  /** The SDK talks to a service, so its arguments can steer requests. */
  remote: boolean;
  reading: boolean;
  /** The call is a link in a chain, and makes the sub-client that sends the request. */
  leadsOn?: boolean;
  /** Both hold names as `nameKey` spells them. */
  constructorOptions: Set<string>;
  everywhere: Set<string>;
}

/** A declared parameter, sorted by what an agent can do with it. */
export type Argument =
  | { kind: "value"; schema: Schema }
  /** One schema per member of a union of objects. They may have no properties left once plumbing is out. */
  | {
      kind: "object";
      options: Schema[];
      controls: Controls;
      refused: Record<string, string>;
      /** The data among its settings, which is offered beside the arguments of whichever object is lifted. */
      carried: Record<string, Schema>;
    }
  | { kind: "signal" }
  | { kind: "plumbing"; reason: string };

/** Parameters whose undeclared keys are the point: a document to store, a filter to match. */
const DOCUMENT =
  /^(?:doc|docs|document|filter|update|replacement|record|row|item|object|obj|value|values|fields|attributes|properties|metadata|variables|where|entity)$/i;
const RETRY_COUNT = /^(?:maxRetries|maxNetworkRetries)$/;
/** A union of more objects than this is checked as their merger, since trying each in turn would be slow. */
const MAX_OPTIONS = 8;
const TOO_MANY_OPTIONS = 200;

export function readArgument(parameter: Declared, context: InputContext): Argument {
  const { checker, schemas } = context;
  if (isSignal(parameter.type, checker)) return { kind: "signal" };
  const options = branches(parameter.type, checker);
  if (options.length > TOO_MANY_OPTIONS && options.some((option) => schemas.isPlainObject(option))) {
    return { kind: "value", schema: { type: "object", values: {}, opaque: true } };
  }
  const objects = options.filter(
    (option) => schemas.isPlainObject(option) && isRecordOfFields(option, parameter.name, checker),
  );
  const others = options.filter((option) => !objects.includes(option)).flatMap((option) => schemas.of(option) ?? []);
  const read = objects.map((object) => {
    const { schema, ...settings } = readObject(object, context);
    const other = context.reading ? undefined : otherFields(parameter, object, checker);
    const values = other && schemas.of(other);
    const opaque = (context.remote && !DOCUMENT.test(parameter.name)) || undefined;
    return { ...settings, schema: values ? { ...schema, values, opaque } : schema };
  });
  if (!parameter.rest && read.length > 0 && others.length === 0) {
    const shapes = read.map(({ schema }) => schema);
    return {
      kind: "object",
      options: shapes.length > MAX_OPTIONS ? [mergeObjects(shapes)] : shapes,
      controls: read[0]?.controls ?? {},
      carried: read[0]?.carried ?? {},
      refused: Object.fromEntries(shapes.flatMap((shape) => Object.entries(shape.refused ?? {}))),
    };
  }

  const bare = read.length > 0 ? unionOf([...others, ...read.map(({ schema }) => schema)]) : schemas.of(parameter.type);
  if (!bare) return { kind: "plumbing", reason: NOT_DATA };
  const notes = parameter.notes();
  const schema = withNotes(withoutLocalPath(parameter.name, bare, notes.description), notes);
  const reason = parameter.optional ? refusal(parameter.name, parameter.type, schema, [], context) : undefined;
  if (reason) return { kind: "plumbing", reason };
  const open =
    isAny(bare) ||
    (bare.ref !== undefined && isChosenByCaller(parameter.type, checker)) ||
    options.some(
      (option) =>
        option.flags & ts.TypeFlags.NonPrimitive || (schemas.isPlainObject(option) && !objects.includes(option)),
    );
  return {
    kind: "value",
    schema: open && context.remote && !DOCUMENT.test(parameter.name) ? { ...schema, opaque: true } : schema,
  };
}

/** Whether an object is its declared fields and no more. An index signature beside them is mostly a generator's habit. */
function isRecordOfFields(type: ts.Type, parameter: string, checker: ts.TypeChecker): boolean {
  const indexes = checker
    .getIndexInfosOfType(type)
    .filter(({ declaration }) => !declaration || !isTransportType(declaration.parent));
  if (type.getProperties().length > 0) return indexes.length === 0 || !DOCUMENT.test(parameter);
  if (indexes.length > 0) return indexes.every((index) => index.type.flags & ts.TypeFlags.Never);
  // A named interface with nothing in it is an operation that takes nothing. A bare `{}` takes anything.
  return (
    ((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Interface) !== 0 ||
    (type.aliasSymbol !== undefined && !type.aliasTypeArguments)
  );
}

function readObject(
  type: ts.Type,
  context: InputContext,
): { schema: Schema; controls: Controls; carried: Record<string, Schema> } {
  const { checker, schemas } = context;
  const properties: Record<string, Schema> = {};
  const refused: Record<string, string> = {};
  const required: string[] = [];
  const controls: Controls = {};
  const carried: Record<string, Schema> = {};
  const isPlumbing = (property: ts.Symbol): boolean => context.remote && isTransportProperty(property, checker);
  const allPlumbing = isTransportName(typeName(type) ?? "") && type.getProperties().some(isPlumbing);
  for (const property of type.getProperties()) {
    if (isHidden(property)) continue;
    const { name } = property;
    const declared = checker.getTypeOfSymbol(property);
    if (branches(declared, checker).length === 0) continue;
    const transport = allPlumbing || isPlumbing(property);
    const schema = transport ? undefined : schemas.ofProperty(property);
    const reason = !schema
      ? transport
        ? TRANSPORT
        : NOT_DATA
      : isOptional(property)
        ? refusal(name, declared, schema, siblingsOf(property), context)
        : undefined;
    if (schema && !reason) {
      const guarded =
        context.remote && context.reading && isOptional(property) && nestsSettings(name, declared, checker);
      properties[name] = guarded ? { ...schema, opaque: true } : schema;
      if (isRequired(property, checker)) required.push(name);
      continue;
    }
    refused[name] = reason ?? NOT_DATA;
    const data = transport && !context.leadsOn && isCarriedData(name, context.reading) && schemas.ofProperty(property);
    if (data) carried[name] = data;
    if (isSignal(declared, checker)) controls.signal ??= name;
    else if (transport && RETRY_COUNT.test(name)) controls.retries = name;
    else if (/^(?:complete|callback|done)$/.test(name) && isNodeCallback({ name, type: declared }, checker))
      controls.callback = name;
  }
  return { schema: { type: "object", properties, required, refused }, controls, carried };
}

/** Why an optional argument that is plain data is refused all the same. */
function refusal(
  name: string,
  type: ts.Type,
  schema: Schema,
  siblings: string[],
  context: InputContext,
): string | undefined {
  const isFlag = (schema.anyOf ?? [schema]).some((one) => one.type === "boolean");
  if (context.reading && isFlag && addsSideEffect(name)) return WRITES;
  if (!context.remote) return undefined;
  if (isPacing(name)) return TRANSPORT;
  if (isLocalPath(name, schema, context)) return LOCAL_PATH;
  const inConstructor = context.constructorOptions.has(nameKey(name));
  if (context.leadsOn && redirectsSubClient(name, type, { siblings, inConstructor }, context.checker)) return OVERRIDE;
  if (isOwnApiKey(name, schema.description ?? "", siblings)) return OVERRIDE;
  if (!mightOverride(name)) return undefined;
  const surroundings = {
    description: schema.description ?? "",
    siblings,
    inConstructor,
    everywhere: context.everywhere.has(nameKey(name)),
    reading: context.reading,
  };
  return isOverride(name, surroundings) ? OVERRIDE : undefined;
}
