import * as z from "zod";
import { nearest } from "../text/did-you-mean.js";
import { camelCase, snakeCase, spelledBoolean, spelledNumber } from "../text/spelling.js";
import { isRecord } from "../values/shapes.js";
import { ConfigError, type KeyPath } from "./config-error.js";
import { isUrl } from "./description.js";
import { variablesIn } from "./prompts.js";

/** Node's timers fire at once when asked to wait longer than this. */
const LONGEST_TIMEOUT_SECONDS = 2_147_483;

/** Left blank, these would fall back to their less safe default, so a blank is an error. */
const NEVER_BLANK = new Set([
  "dryRun",
  "allowPatterns",
  "install",
  "confirm",
  "auditLog",
  "allowedHosts",
  "allowInferredReads",
]);

const HOST_PATTERN = /^(?:(?:\*\.)?[\w-]+(?:\.[\w-]+)*|\[[\da-f:.]+\])(?::\d{1,5})?$/i;

const SOURCE_KEYS = ["module", "openapi", "graphql"] as const;
/** The keys that only some sources have a use for. */
const ONLY_WITH: Record<string, (typeof SOURCE_KEYS)[number][]> = {
  schema: ["graphql"],
  baseUrl: ["openapi", "graphql"],
  headers: ["openapi", "graphql"],
  client: ["module"],
  instance: ["module"],
  clientProperties: ["module"],
};

export const CODE_ONLY = { file: true, instance: true, resolveFrom: true, unavailable: true } as const;

/** Builds the schemas. It is a function so that a start that validates nothing pays nothing. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the config's type is inferred from it
export function schemas(source: "file" | "code") {
  const spell = source === "file" ? snakeCase : camelCase;

  /** A mapping with fixed keys, each in either spelling. Keys inside its values are left as written. */
  const section = <Shape extends z.ZodRawShape>(
    shape: Shape,
    error: string,
  ): z.ZodType<z.output<z.ZodObject<Shape>>> => {
    const known = Object.keys(shape).filter((key) => source === "code" || !(key in CODE_ONLY));
    return z.preprocess(
      (value, context) => {
        if (!isRecord(value)) return value;
        const renamed: Record<string, unknown> = {};
        for (const [written, item] of Object.entries(value)) {
          const key = camelCase(written);
          const refuse = (message: string): void => context.addIssue({ code: "custom", path: [written], message });
          if (!known.includes(key)) refuse(unknownKey(written, known.map(spell)));
          else if (key in renamed) refuse(`is set twice, as ${snakeCase(key)} and as ${key}. Keep one.`);
          else if (item !== undefined && (item !== null || NEVER_BLANK.has(key))) renamed[key] = item;
        }
        return renamed;
      },
      z.object(shape, { error }),
    );
  };

  const text = (error: string): z.ZodString => z.string({ error }).trim().min(1, { error });
  const list = (error: string): z.ZodType<string[]> =>
    z.preprocess((value) => (typeof value === "string" ? [value] : value), z.array(text(error), { error }));
  const number = (schema: z.ZodType<number>): z.ZodOptional<z.ZodType<number>> =>
    z.preprocess((value) => spelledNumber(value) ?? value, schema).optional();
  const whole = (least: number): z.ZodOptional<z.ZodType<number>> => {
    const error = `a whole number, ${least} or more`;
    return number(z.lazy(() => z.int({ error }).min(least, { error })));
  };
  const word = (value: unknown): unknown => (typeof value === "string" ? value.trim().toLowerCase() : value);
  const mapping = <Value extends z.ZodType>(value: Value, error: string): z.ZodRecord<z.ZodString, Value> =>
    z.record(z.string(), value, { error });
  const patterns = list("a pattern or a list of patterns");

  // Building a schema is much of a start, so the larger ones wait in `z.lazy` until their key is written.
  const redact = z
    .lazy(() => {
      const names = list("a field's name or a list of them").optional();
      return section({ fields: names, exempt: names }, "a mapping such as {fields: [ssn], exempt: [token]}");
    })
    .optional();
  const confirm = z
    .preprocess(
      (value) => (spelledBoolean(value) === false ? false : word(value)),
      z.literal([false, "destructive", "writes"], { error: "destructive, writes or false" }),
    )
    .optional();

  const flag = z
    .preprocess((value) => spelledBoolean(value) ?? value, z.boolean({ error: "true or false" }))
    .optional();

  const HOST = 'a host with no scheme or path, such as api.acme.com, "*.acme.com" or localhost:8080';
  const MUTATING = 'true, false, or patterns such as ["*.create*"]';
  const REDIS = "a URL that starts with redis:// or rediss://";
  const NAME = "a name made of letters, digits, _ and -";
  const SECONDS = `a number of seconds, above 0 and at most ${LONGEST_TIMEOUT_SECONDS}`;

  const MEMORY = "a whole number of megabytes, from 8 to 2047";
  const seconds = number(
    z.number({ error: SECONDS }).positive({ error: SECONDS }).max(LONGEST_TIMEOUT_SECONDS, { error: SECONDS }),
  );

  const PAGING = "false, or a mapping such as {items: results, next: meta.after, argument: after}";
  const pagingRule = z.lazy(() => {
    const field = text("the name of a field, or a dotted path").optional();
    const argument = text("the name of an argument").optional();
    const style = z.enum(["token", "link", "last_id", "page", "offset"], {
      error: "token, link, last_id, page or offset",
    });
    return section(
      {
        style: z.preprocess(word, style).default("token"),
        ...{ argument, size: argument, next: field, items: field, more: field, total: field, id: field },
        ...{ firstPage: whole(0), maxSize: whole(1) },
      },
      PAGING,
    ).superRefine((rule, context) => {
      const needed = { argument: rule.style !== "link", next: rule.style === "token" };
      for (const key of ["argument", "next"] as const) {
        if (needed[key] && rule[key] === undefined)
          context.addIssue({ code: "custom", message: `the ${rule.style} style needs the key ${key}.` });
      }
    });
  });
  // A union would hide what is wrong inside a rule, so `false` goes through as an absent one.
  const pagingOrOff = z
    .preprocess((value) => (spelledBoolean(value) === false ? undefined : value), pagingRule.optional())
    .transform((rule) => rule ?? (false as const));

  const ADDRESS = "a URL that starts with https:// or http://";
  const DOCUMENT = `a file, or ${ADDRESS}`;
  const HEADER = "one line of Latin-1 text";
  const isAddress = (value: string): boolean => isUrl(value) && URL.canParse(value);
  const url = z.lazy(() => text(ADDRESS).refine(isAddress, `expected ${ADDRESS}.`));
  const document = z.lazy(() =>
    text(DOCUMENT).refine(
      (value) => isAddress(value) || !/^(?!file:)[a-z][\w+.-]+:\/\//i.test(value),
      `expected ${DOCUMENT}.`,
    ),
  );
  const header = z.lazy(() =>
    z.preprocess(
      (value) => (typeof value === "number" || typeof value === "boolean" ? String(value) : value),
      z
        .string({ error: HEADER })
        .trim()
        .refine((value) => /^[\t -~\xa0-\xff]*$/.test(value), `expected ${HEADER}.`),
    ),
  );

  const sdk = section(
    {
      module: text("a package name or a path").optional(),
      openapi: document.optional(),
      graphql: url.optional(),
      schema: document.optional(),
      baseUrl: url.optional(),
      headers: mapping(header, "a mapping such as {X-Tenant: acme}").optional(),
      name: z
        .string({ error: NAME })
        .regex(/^\w[\w-]*$/, { error: NAME })
        .optional(),
      client: list("the name of an exported class or factory, or a list of them").optional(),
      instance: z.unknown().optional(),
      resolveFrom: list("a list of folders").optional(),
      unavailable: z.string().optional(),
      options: mapping(z.unknown(), "a mapping of the client's options").optional(),
      clientProperties: mapping(z.unknown(), "a mapping such as {api.baseUrl: URL}").optional(),
      auth: z
        .preprocess(
          (value) => (typeof value === "string" ? { plugin: value } : value),
          z.looseObject(
            { plugin: text("a plugin's name") },
            { error: "a plugin's name, none, or {plugin: NAME, ...}" },
          ),
        )
        .optional(),
      allowPatterns: patterns.optional(),
      denyPatterns: patterns.optional(),
      allowMutating: z
        .preprocess(
          // A lone word with no dot or star can match no id: it is a mistyped boolean.
          (value) => spelledBoolean(value) ?? (typeof value === "string" && /[.*]/.test(value) ? [value] : value),
          z.union([z.boolean(), z.array(text(MUTATING))], { error: MUTATING }),
        )
        .optional(),
      allowSensitive: patterns.optional(),
      allowedHosts: z
        .preprocess(
          (value) => (typeof value === "string" ? value.split(/[\s,]+/).filter(Boolean) : value),
          z.array(text(HOST).toLowerCase().regex(HOST_PATTERN, { error: HOST }), { error: "a list of hosts" }),
        )
        .optional(),
      allowInferredReads: flag,
      effects: mapping(
        z.preprocess(word, z.enum(["read", "write", "destructive"], { error: "read, write or destructive" })),
        "a mapping of patterns to effects",
      ).optional(),
      fixedArguments: mapping(
        mapping(z.unknown(), 'arguments under a pattern, as in {"*": {Bucket: reports}}'),
        "a mapping of patterns to arguments",
      ).optional(),
      descriptions: mapping(text("text"), "a mapping of patterns to text").optional(),
      pagination: z
        .preprocess(
          (value) => (spelledBoolean(value) === false ? { "*": false } : value),
          mapping(pagingOrOff, "false, or a mapping of patterns to paging rules"),
        )
        .optional(),
      rateLimit: z
        .lazy(() =>
          section(
            { perMinute: whole(1), perHour: whole(1), perDay: whole(1) },
            `a mapping such as {${spell("perMinute")}: 60}`,
          ),
        )
        .optional(),
      redact,
      confirm,
      maxConcurrency: whole(1),
      maxBodyMb: whole(1),
      timeoutSeconds: seconds,
      maxRetries: whole(0),
    },
    "a package name, or a mapping with a module, openapi or graphql key",
  ).superRefine((given, context) => {
    const refuse = (path: string[], message: string): void => context.addIssue({ code: "custom", path, message });
    const [source, second] = SOURCE_KEYS.filter((key) => given[key] !== undefined);
    if (!source)
      return refuse(["module"], "is missing. It must be a package name or a path, unless openapi or graphql is set.");
    if (second) return refuse([second], `cannot stand beside ${source}. List each as an SDK of its own.`);
    for (const [key, sources] of Object.entries(ONLY_WITH)) {
      if (key in given && !sources.includes(source))
        refuse([spell(key)], `goes with ${sources.join(" or ")}, not with ${source}.`);
    }
    for (const name of Object.keys(given.headers ?? {}).filter((one) => !/^[\w!#$%&'*+.^`|~-]+$/.test(one)))
      refuse(["headers", name], "is not a header's name.");
  });

  const prompts = z.lazy(() => {
    const variable = z.preprocess(
      (value) => (typeof value === "string" ? { description: value } : (value ?? {})),
      section(
        {
          description: text("text").optional(),
          default: z.union([z.string(), z.number(), z.boolean()], { error: "text" }).transform(String).optional(),
        },
        "a description, or {description, default}",
      ),
    );
    const prompt = section(
      {
        name: text("a name"),
        description: text("text").optional(),
        template: text("text, with {{variables}}"),
        variables: mapping(variable, "a mapping of names to descriptions").optional(),
      },
      "a mapping with a name and a template",
    ).check(({ value: { template, variables = {} }, issues }) => {
      for (const name of Object.keys(variables).filter((declared) => !variablesIn(template).includes(declared))) {
        issues.push({
          code: "custom",
          input: name,
          path: ["variables", name],
          message: `is not in the template. Write it there as {{${name}}}.`,
        });
      }
    });
    return z.preprocess(
      (value) =>
        isRecord(value)
          ? Object.entries(value).map(([name, one]) => (isRecord(one) ? { name, ...one } : { name, template: one }))
          : value,
      z
        .array(prompt, { error: "a list of prompts, or a mapping of names to templates" })
        .refine((all) => new Set(all.map(({ name }) => name)).size === all.length, "two prompts have the same name."),
    );
  });

  // As for a paging rule, `false` goes through as an absent one.
  const programLimits = z.lazy(() =>
    section(
      {
        timeoutSeconds: seconds,
        maxCalls: whole(1),
        maxMemoryMb: number(z.int({ error: MEMORY }).min(8, { error: MEMORY }).max(2047, { error: MEMORY })),
      },
      `false, or a mapping such as {${spell("timeoutSeconds")}: 60}`,
    ),
  );
  const programs = z
    .preprocess(
      (value) => (spelledBoolean(value) === false ? null : spelledBoolean(value) ? {} : value),
      programLimits.nullable(),
    )
    .transform((limits) => limits ?? (false as const))
    .optional();

  return section(
    {
      prompts: prompts.optional(),
      sdks: z
        .preprocess(
          (value) => (typeof value === "string" ? [value] : value),
          z.array(
            z.preprocess((value) => (typeof value === "string" ? { module: value } : value), sdk),
            { error: 'a list, with "- " before each SDK' },
          ),
        )
        .optional(),
      mode: z.preprocess(word, z.enum(["auto", "direct", "search"], { error: "auto, direct or search" })).optional(),
      view: z.preprocess(word, z.enum(["full", "brief"], { error: "full or brief" })).optional(),
      programs,
      dryRun: z
        .preprocess(
          (value) => spelledBoolean(value) ?? word(value),
          z.literal([true, false, "writes"], { error: "true, false or writes" }),
        )
        .optional(),
      confirm,
      redisUrl: text(REDIS)
        .regex(/^rediss?:\/\//, { error: REDIS })
        .optional(),
      enhancements: text("a file").optional(),
      auditLog: text("a file").optional(),
      redact,
      maxPaginationItems: whole(1),
      maxResponseChars: whole(200),
      install: flag,
      cacheDir: text("a folder").optional(),
      file: z.string().optional(),
    },
    "a mapping with an sdks key",
  );
}

/** A configuration with its keys in camelCase and its values in their one form, but with no defaults. */
export type ValidConfig = z.output<ReturnType<typeof schemas>>;
export type ValidSdk = NonNullable<ValidConfig["sdks"]>[number];

/** Names the place of a value for a message: `sdks.yaml:4: sdks[0].name`, or `DRY_RUN`. */
export type Locate = (path: KeyPath) => string;

const built: Partial<Record<"file" | "code", ReturnType<typeof schemas>>> = {};

/** Throws a `ConfigError` with one line for each mistake. */
export function validate(value: unknown, source: "file" | "code", locate: Locate): ValidConfig {
  // Most starts have no flag and no variable to check, and building the schema is a twentieth of one.
  if (isRecord(value) && Object.values(value).every((one) => one === undefined)) return {};
  const parsed = (built[source] ??= schemas(source)).safeParse(value, { reportInput: true, jitless: true });
  if (parsed.success) return parsed.data;
  const lines = parsed.error.issues.map(({ code, path, message, input }) => {
    if (code === "custom") return `${locate(path)}: ${message}`;
    if (input === undefined) return `${locate(path)}: is missing. It must be ${message}.`;
    return `${locate(path)}: expected ${message}, but got ${shown(input, path)}.`;
  });
  throw new ConfigError([...new Set(lines)].join("\n"));
}

function unknownKey(key: string, known: string[]): string {
  const [guess] = nearest(key, known, 1);
  return guess ? `unknown key. Did you mean ${guess}?` : `unknown key. The keys here are ${known.join(", ")}.`;
}

function shown(value: unknown, path: KeyPath): string {
  if (value === null || value === "") return "nothing";
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object") return "a mapping";
  const mayBeSecret = path.some((key) =>
    /^(options|auth|headers|clientProperties|fixedArguments|redisUrl)$/.test(String(key)),
  );
  if (mayBeSecret || typeof value === "function" || typeof value === "bigint") return `a ${typeof value}`;
  return typeof value === "number" ? String(value) : JSON.stringify(value).slice(0, 60);
}
