import { Writable } from "node:stream";

export interface ReservedStdout {
  /** The only way to the real stdout until `release`. */
  output: Writable;
  release(): void;
}

/** Sends whatever else is printed to stdout, such as an SDK's `console.log`, to stderr. */
export function reserveStdout(): ReservedStdout {
  const { stdout, stderr } = process;
  const write = stdout.write.bind(stdout);
  const output = new Writable({
    decodeStrings: false,
    write: (chunk: string | Uint8Array, _encoding, done) => void write(chunk, done),
  });
  // A failed write reaches `output` through its callback. Unheard here, it would also end the process.
  stdout.on("error", () => undefined);
  stdout.write = stderr.write.bind(stderr);
  return { output, release: () => void (stdout.write = write) };
}

/** Resolves once all that was written has left the process, or cannot. */
export function flushed(stream: Writable): Promise<void> {
  return new Promise((resolve) => stream.write("", () => resolve()));
}
