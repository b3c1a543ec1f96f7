import type { Sdk } from "./sdk-lifecycle.js";

export type Progress = (message: string) => void;

/** A warm start is over before anything is said. */
const FIRST_REPORT_MS = 300;
const REPORT_EVERY_MS = 2000;

/** Settles as `work` does. Until then it says which of the SDKs are still being read. */
export function reportingOn<T>(sdks: Sdk[], work: Promise<T>, onProgress: Progress | undefined): Promise<T> {
  const unread = (): string[] => sdks.filter(({ isRead }) => !isRead).map(({ settings }) => settings.name);
  if (!onProgress || unread().length === 0) return work;
  const start = performance.now();
  const report = (): void => {
    const [names, seconds] = [unread(), Math.round((performance.now() - start) / 1000)];
    timer = setTimeout(report, REPORT_EVERY_MS);
    try {
      if (names.length > 0)
        onProgress(`Reading the operations of ${names.join(", ")}, for this first use: ${seconds} s`);
    } catch {
      // Thrown from a timer, a listener's fault would end the process.
    }
  };
  let timer = setTimeout(report, FIRST_REPORT_MS);
  return work.finally(() => clearTimeout(timer));
}

/** Resolves when `work` has, or when the time is up. */
export function within(ms: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, Math.max(0, ms));
    void work.then(() => resolve(clearTimeout(timer)));
  });
}
