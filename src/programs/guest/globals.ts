// The globals that models reach for, and that QuickJS lacks. The worker does what needs Unicode or locale data.
import type { Outlet } from "../messages.js";
import { toJson } from "./json.js";

export function addGlobals(outlet: Outlet, after: (ms: number, fire: () => void) => void): void {
  const native = <T>(name: string, ...parameters: unknown[]): T => {
    const { value, error } = JSON.parse(outlet("native", toJson([name, ...parameters]))) as {
      value: T;
      error?: string;
    };
    if (error !== undefined) throw new TypeError(error);
    return value;
  };
  const print = (...values: unknown[]): void => void outlet("log", values.map(shown).join(" "));
  const timers = new Set<number>();
  let lastTimer = 0;

  class URLSearchParams {
    private pairs: [string, string][];
    constructor(
      init: string | Iterable<[string, string]> | Record<string, string> = "",
      private readonly onChange?: (query: string) => void,
    ) {
      this.pairs = native("parseQuery", typeof init === "object" && Symbol.iterator in init ? [...init] : init);
    }
    get = (name: string): string | null => this.getAll(name)[0] ?? null;
    getAll = (name: string): string[] => this.pairs.filter(([key]) => key === name).map(([, value]) => value);
    has = (name: string): boolean => this.getAll(name).length > 0;
    append = (name: string, value: unknown): void => this.become([...this.pairs, [name, String(value)]]);
    delete = (name: string): void => this.become(this.pairs.filter(([key]) => key !== name));
    set = (name: string, value: unknown): void => (this.delete(name), this.append(name, value));
    entries = (): Iterator<[string, string]> => this.pairs.values();
    keys = (): Iterator<string> => this.pairs.map(([key]) => key).values();
    values = (): Iterator<string> => this.pairs.map(([, value]) => value).values();
    forEach = (visit: (value: string, key: string) => void): void =>
      this.pairs.forEach(([key, value]) => visit(value, key));
    get size(): number {
      return this.pairs.length;
    }
    [Symbol.iterator] = this.entries;
    toString = (): string => native("formatQuery", this.pairs);
    private become(pairs: [string, string][]): void {
      this.pairs = pairs;
      this.onChange?.(this.toString());
    }
  }

  class URL {
    private parts: Record<string, string>;
    constructor(text: unknown, base?: string | URL) {
      this.parts = native("url", String(text), base?.toString());
      for (const part of Object.keys(this.parts))
        Object.defineProperty(this, part, { get: () => this.parts[part], set: (value) => this.change(part, value) });
    }
    get searchParams(): URLSearchParams {
      return new URLSearchParams(this.parts.search, (query) => this.change("search", query));
    }
    toString = (): string => this.parts.href ?? "";
    toJSON = this.toString;
    private change(part: string, value: unknown): void {
      this.parts = native("url", this.toString(), undefined, { [part]: String(value) });
    }
  }

  const formatter = (kind: string) =>
    function (locale?: unknown, options?: unknown): object {
      return {
        format: (value: unknown = Date.now(), unit?: unknown) =>
          native("format", kind, locale, options, Number(value), unit),
      };
    };
  for (const method of ["toLocaleString", "toLocaleDateString", "toLocaleTimeString"]) {
    Reflect.set(Date.prototype, method, function (this: Date, locale?: unknown, options?: unknown) {
      return native("formatDate", method, this.getTime(), locale, options);
    });
  }
  Number.prototype.toLocaleString = function (this: number, locale?: unknown, options?: unknown) {
    return native("format", "NumberFormat", locale, options, this);
  };
  // QuickJS would put "Zoe" before "adam".
  String.prototype.localeCompare = function (this: string, other: string, locale?: unknown, options?: unknown) {
    return native("compare", this, String(other), locale, options);
  };

  Object.assign(globalThis, {
    console: {
      ...Object.fromEntries(
        ["log", "info", "warn", "error", "debug", "table", "dir", "group"].map((name) => [name, print]),
      ),
      ...Object.fromEntries(["groupEnd", "time", "timeEnd"].map((name) => [name, () => undefined])),
      assert: (holds: unknown, ...values: unknown[]) => void (holds || print("Assertion failed", ...values)),
    },
    setTimeout(callback: (...parameters: unknown[]) => void, ms = 0, ...parameters: unknown[]) {
      const timer = ++lastTimer;
      timers.add(timer);
      after(Number(ms) || 0, () => timers.delete(timer) && callback(...parameters));
      return timer;
    },
    clearTimeout: (timer: number) => void timers.delete(timer),
    structuredClone: cloned,
    URL,
    URLSearchParams,
    TextEncoder: class {
      encode = (text = ""): Uint8Array => Uint8Array.from(atob(native("encode", text)), (byte) => byte.charCodeAt(0));
    },
    TextDecoder: class {
      constructor(private readonly label = "utf-8") {}
      decode = (bytes: ArrayLike<number> = []): string => native("decode", new Uint8Array(bytes), this.label);
    },
    Intl: {
      ...Object.fromEntries(
        ["NumberFormat", "DateTimeFormat", "RelativeTimeFormat"].map((kind) => [kind, formatter(kind)]),
      ),
      Collator: function (locale?: unknown, options?: unknown): object {
        return {
          compare: (one: unknown, other: unknown) => native("compare", String(one), String(other), locale, options),
        };
      },
    },
  });
}

function shown(value: unknown): string {
  if (typeof value !== "object" || value === null || value instanceof Error || value instanceof Promise)
    return String(value);
  try {
    return toJson(value);
  } catch (error) {
    return `[${String(error)}]`;
  }
}

function cloned(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date) return new Date(value);
  if (value instanceof Uint8Array) return value.slice();
  if (Array.isArray(value)) return value.map(cloned);
  if (value instanceof Set) return new Set([...value].map(cloned));
  const entries = (value instanceof Map ? [...value] : Object.entries(value)).map(([key, one]): [unknown, unknown] => [
    key,
    cloned(one),
  ]);
  return value instanceof Map ? new Map(entries) : Object.fromEntries(entries);
}
