export interface Log {
  debug(message: string): void;
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

const LABELS = { debug: "debug: ", info: "", warn: "warning: ", error: "error: " };

/** Logs to stderr, because stdout carries the protocol or a command's answer. With `json`, as one object a line. */
export function stderrLog(options: { debug?: boolean; json?: boolean } = {}): Log {
  const line = (level: keyof Log, message: string): string =>
    options.json ? jsonLine(level, message) : `sdk2mcp: ${LABELS[level]}${message}`;
  const writer = (level: keyof Log) => (message: string) => void process.stderr.write(`${line(level, message)}\n`);
  return {
    debug: options.debug ? writer("debug") : () => undefined,
    info: writer("info"),
    warn: writer("warn"),
    error: writer("error"),
  };
}

export function jsonLine(level: keyof Log, message: string): string {
  return JSON.stringify({ time: new Date().toISOString(), level, message });
}
