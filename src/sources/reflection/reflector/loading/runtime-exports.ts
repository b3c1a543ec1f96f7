import { EventEmitter } from "node:events";
import { Agent } from "node:http";
import { Stream } from "node:stream";
import { ts } from "ts-morph";
import type { PackageLocation } from "../../../../catalog/reflected.js";
import { messageOf } from "../../../../values/shapes.js";
import { importPackage } from "../../package/import-package.js";
import { trialInstance } from "./trial-instance.js";

const MAX_DEPTH = 5;
const FUNCTION_OWN = new Set(["length", "name", "prototype", "arguments", "caller", "constructor"]);
const BASE_PROTOTYPES = new Set<unknown>([Object.prototype, Function.prototype, EventEmitter.prototype, null]);

/** Imports an untyped package and writes declarations for what it holds, so that the usual rules can read them. */
export async function declareRuntimeExports(location: PackageLocation, hidden: Set<string>): Promise<string> {
  const namespace = await importPackage(location).catch((error: unknown) => {
    throw new Error(`${location.name} has no types, and importing it to see its exports failed: ${messageOf(error)}`);
  });
  const members = new Map(dataProperties(namespace, true));
  const main = members.get("default");
  // For CommonJS, `default` is the whole of module.exports and the named exports are only those Node could guess.
  const whole = members.size === 1 || [...members].every(([name, value]) => isMirrored(main, name, value));
  const root = main !== undefined && whole ? main : namespace;
  const name = typeof root === "function" && /^(?!default$)[A-Za-z_]\w*$/.test(root.name) ? root.name : "__anonymous";
  return `declare const ${name}: ${typeOf(root, [], hidden) ?? "{}"};\nexport = ${name};`;
}

function isMirrored(main: unknown, name: string, value: unknown): boolean {
  return value === main || (isHolder(main) && Reflect.get(main, name) === value);
}

function isHolder(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null && !Array.isArray(value));
}

/** A map, a buffer or a socket that a client keeps is state, not a resource. */
function isPlatformObject(value: object): boolean {
  const kinds = [Map, Set, WeakMap, WeakSet, Date, RegExp, Promise, Error, URL, Stream, Agent, AbortController];
  return ArrayBuffer.isView(value) || kinds.some((kind) => value instanceof kind);
}

function typeOf(value: unknown, ancestors: unknown[], hidden: Set<string>): string | undefined {
  if (!isHolder(value) || isPlatformObject(value) || ancestors.includes(value) || ancestors.length > MAX_DEPTH)
    return undefined;
  const within = [...ancestors, value];
  const members = dataProperties(value, ancestors.length === 0).flatMap(([name, member]) => {
    const type = hidden.has(name) ? undefined : typeOf(member, within, hidden);
    return type === undefined ? [] : [`${JSON.stringify(name)}: ${type}`];
  });
  if (typeof value === "function") {
    const prototype: unknown = value.prototype;
    if (prototype instanceof Error) return undefined;
    const source = Function.prototype.toString.call(value);
    const isClass = /^class\b/.test(source) || (isHolder(prototype) && /^[A-Z]/.test(value.name));
    // Only the module's own exports are constructed: a client is never deeper.
    const made = isClass && ancestors.length <= 1 ? trialInstance(value) : undefined;
    const instance = typeOf(made ?? prototype, within, hidden);
    if (!instance && /^class\b/.test(source)) return members.length > 0 ? `{ ${members.join(";\n")} }` : undefined;
    const { parameters, result } = signatureOf(source);
    members.push(instance ? `new (${parameters}): ${instance}` : `(${parameters}): ${result}`);
  }
  return members.length > 0 ? `{ ${members.join(";\n")} }` : undefined;
}

/** Getters run code, so they are read only on the module itself, where compilers use them to re-export. */
function dataProperties(value: unknown, readGetters: boolean): [string, unknown][] {
  const found = new Map<string, unknown>();
  for (let holder = value; isHolder(holder) && !BASE_PROTOTYPES.has(holder); holder = Object.getPrototypeOf(holder)) {
    for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
      const builtIn = name === "constructor" || (typeof holder === "function" && FUNCTION_OWN.has(name));
      if (builtIn || found.has(name) || name.startsWith("_")) continue;
      found.set(name, descriptor.get && readGetters ? descriptor.get.call(value) : descriptor.value);
    }
  }
  return [...found];
}

function signatureOf(source: string): { parameters: string; result: string } {
  const declaration = firstFunction(`(${source})`) ?? firstFunction(`({${source}})`);
  if (!declaration || source.includes("[native code]")) return { parameters: "...args: any[]", result: "any" };
  const parameters = declaration.parameters.map(parameterText);
  if (parameters.length === 0 && /\barguments\b/.test(source)) parameters.push("...args: any[]");
  return { parameters: parameters.join(", "), result: source.startsWith("async") ? "Promise<any>" : "any" };
}

function parameterText({ name, dotDotDotToken }: ts.ParameterDeclaration, index: number): string {
  if (ts.isIdentifier(name)) return dotDotDotToken ? `...${name.text}: any[]` : `${name.text}?: any`;
  if (!ts.isObjectBindingPattern(name)) return `argument${index + 1}?: any`;
  const label = index === 0 ? "options" : `options${index + 1}`;
  // With `...rest`, the keys that are named are not all that it takes.
  if (name.elements.length === 0 || name.elements.some((element) => element.dotDotDotToken)) return `${label}?: object`;
  const keys = name.elements.map((element) => element.propertyName ?? element.name).filter(ts.isIdentifier);
  return `${label}?: { ${keys.map((key) => `${key.text}?: any`).join("; ")} }`;
}

/** The function, method or constructor that the text spells. A method parses only inside braces. */
function firstFunction(text: string): ts.SignatureDeclaration | undefined {
  const [statement] = ts.createSourceFile("f.js", text, ts.ScriptTarget.Latest).statements;
  if (!statement || !ts.isExpressionStatement(statement) || !ts.isParenthesizedExpression(statement.expression)) return;
  const node = statement.expression.expression;
  if (ts.isClassExpression(node)) return node.members.find(ts.isConstructorDeclaration) ?? firstFunction("(() => 0)");
  if (ts.isObjectLiteralExpression(node)) return node.properties.find(ts.isMethodDeclaration);
  const whole = node.end >= text.length - 1 && (ts.isFunctionExpression(node) || ts.isArrowFunction(node));
  return whole && (ts.isFunctionExpression(node) || node.equalsGreaterThanToken.end > node.equalsGreaterThanToken.pos)
    ? node
    : undefined;
}
