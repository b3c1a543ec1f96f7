import childProcess from "node:child_process";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { Writable } from "node:stream";
import { isRecord } from "../values/shapes.js";

export interface ReservedStdout {
  /** The only way to the real stdout until `release`. */
  output: Writable;
  release(): void;
}

const DESCRIPTOR_WRITERS = [
  "write",
  "writeSync",
  "writev",
  "writevSync",
  "writeFile",
  "writeFileSync",
  "appendFile",
  "appendFileSync",
];

/** Sends whatever else is printed to stdout to stderr: `console.log`, a logger's writes to descriptor 1, a child's output. */
export function reserveStdout(): ReservedStdout {
  const { stdout, stderr } = process;
  const write = stdout.write.bind(stdout);
  const output = new Writable({
    decodeStrings: false,
    write: (chunk: string | Uint8Array, _encoding, done) => void write(chunk, done),
  });
  // A failed write reaches `output` through its callback. Unheard here, it would also end the process.
  stdout.on("error", () => undefined);
  const undo = [
    // Looked up at each write, so that redaction of stderr, which may be set up later, covers this too.
    replace(
      stdout,
      "write",
      () =>
        (...args) =>
          Reflect.apply(stderr.write.bind(stderr), stderr, args) as unknown,
    ),
    ...DESCRIPTOR_WRITERS.map((name) =>
      withArguments(fs, name, ([target, ...rest]) => [target === 1 ? 2 : target, ...rest]),
    ),
    ...["spawnSync", "execSync", "execFileSync"].map((name) =>
      withArguments(childProcess, name, (args) => args.map(offStdout)),
    ),
    withArguments(childProcess.ChildProcess.prototype, "spawn", (args) => args.map(offStdout)),
  ];
  syncBuiltinESMExports();
  return {
    output,
    release() {
      for (const restore of undo) restore();
      syncBuiltinESMExports();
    },
  };
}

/** A child that inherits stdin would also take the client's messages. */
function offStdout(options: unknown): unknown {
  if (!isRecord(options)) return options;
  const stdio: unknown = options.stdio === "inherit" ? ["inherit", "inherit", "inherit"] : options.stdio;
  if (!Array.isArray(stdio)) return options;
  const moved = stdio.map((one: unknown, index) => {
    if (index === 0) return one === "inherit" || one === 0 || one === process.stdin ? "ignore" : one;
    return one === 1 || one === process.stdout || (index === 1 && one === "inherit") ? 2 : one;
  });
  return { ...options, stdio: moved };
}

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Replaces a method, and returns what puts it back. */
export function replace(owner: object, name: string, wrap: (original: Method) => Method): () => void {
  const original = Reflect.get(owner, name) as Method;
  // `util.promisify` reads symbols that Node keeps on the original.
  Reflect.set(owner, name, Object.setPrototypeOf(wrap(original), original));
  return () => void Reflect.set(owner, name, original);
}

export function withArguments(owner: object, name: string, change: (args: unknown[]) => unknown[]): () => void {
  return replace(
    owner,
    name,
    (original) =>
      function (...args) {
        return original.apply(this, change(args));
      },
  );
}

/** Resolves once all that was written has left the process, or cannot. */
export function flushed(stream: Writable): Promise<void> {
  return new Promise((resolve) => stream.write("", () => resolve()));
}
