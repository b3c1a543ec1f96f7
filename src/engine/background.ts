/** So that it does not compete with the first answers. */
const DELAY_MS = 250;
/** A command that ends at once would otherwise never see such work done. */
const GRACE_MS = 1500;

/** Work that nothing waits for, such as checking a URL for change. */
export class Background {
  private readonly stop = new AbortController();
  private readonly starts: (() => Promise<void>)[] = [];

  constructor(private readonly onError: (error: unknown) => void) {}

  add(work: (signal: AbortSignal) => Promise<void>): void {
    let running: Promise<void> | undefined;
    const start = (): Promise<void> => (running ??= work(this.stop.signal).catch(this.onError));
    this.starts.push(start);
    setTimeout(() => void start(), DELAY_MS).unref();
  }

  async end(): Promise<void> {
    if (this.starts.length === 0) return;
    const timer = setTimeout(() => this.stop.abort(), GRACE_MS);
    const stopped = new Promise((resolve) => this.stop.signal.addEventListener("abort", resolve));
    await Promise.race([Promise.all(this.starts.splice(0).map((start) => start())), stopped]);
    clearTimeout(timer);
  }
}
