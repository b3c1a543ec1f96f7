import type { Log } from "../log/log.js";

const FRAMES = ["|", "/", "-", "\\"];
const FRAME_MS = 120;
/** A warm start is over before anything is drawn. */
const DELAY_MS = 400;

/** For a terminal: shows that work is going on until `stop`. The log that it returns wipes the line before it writes. */
export function progress(log: Log, label: string): { log: Log; stop: () => void } {
  const start = Date.now();
  let drawn = "";
  const draw = (text: string): void => {
    if (text || drawn) process.stderr.write(`\r${" ".repeat(drawn.length)}\r${text}`);
    drawn = text;
  };
  const timer = setInterval(() => {
    const elapsed = Date.now() - start;
    if (elapsed > DELAY_MS)
      draw(`${FRAMES[Math.floor(elapsed / FRAME_MS) % FRAMES.length]} ${label} ${Math.floor(elapsed / 1000)} s`);
  }, FRAME_MS).unref();
  const level = (name: keyof Log) => (message: string) => {
    draw("");
    log[name](message);
  };
  return {
    log: { debug: level("debug"), info: level("info"), warn: level("warn"), error: level("error") },
    stop() {
      clearInterval(timer);
      draw("");
    },
  };
}
