import { type ChildProcess, spawn } from "node:child_process";

export interface ChildOptions {
  env: NodeJS.ProcessEnv;
  cwd?: string;
  timeoutMinutes: number;
  signal?: AbortSignal;
}

const MAX_STDERR_CHARS = 4000;
const running = new Set<ChildProcess>();

process.on("exit", () => running.forEach((child) => child.kill("SIGKILL")));

/** Runs a program to its end, and fails with its stderr. Its stdout is dropped, as ours may carry the protocol. */
export function runChild(command: string, args: string[], options: ChildOptions): Promise<void> {
  const { env, cwd, signal, timeoutMinutes } = options;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const child = spawn(command, args, {
      env,
      cwd,
      signal,
      timeout: timeoutMinutes * 60_000,
      killSignal: "SIGKILL",
      stdio: ["ignore", "ignore", "pipe"],
      windowsHide: true,
    });
    running.add(child);
    let stderr = "";
    child.stderr.setEncoding("utf8").on("data", (text: string) => (stderr = (stderr + text).slice(-MAX_STDERR_CHARS)));
    child.on("error", reject);
    child.on("close", (code, endedBy) => {
      running.delete(child);
      if (code === 0) resolve();
      else if (child.killed) reject(new Error(`it did not finish in ${timeoutMinutes} minutes`));
      else reject(new Error(stderr.trim() || `it ended with ${endedBy ?? `exit code ${code}`}`));
    });
  });
}
