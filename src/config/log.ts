export interface Log {
  debug(message: string): void;
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

/** Logs to stderr, because stdout carries the protocol or a command's answer. */
export function stderrLog(options: { debug?: boolean } = {}): Log {
  const writer = (label: string) => (message: string) => void process.stderr.write(`sdk2mcp: ${label}${message}\n`);
  return {
    debug: options.debug ? writer("debug: ") : () => undefined,
    info: writer(""),
    warn: writer("warning: "),
    error: writer("error: "),
  };
}
