// One program, in a QuickJS of its own.
import { type JSValueHandle, MAX_STACK_SIZE, QuickJS } from "quickjs-wasi";
import { isRecord, messageOf } from "../../values/shapes.js";
import type { Ending, FromWorker, GuestCall, GuestFailure, Order, Settlement } from "../messages.js";
import { runNative } from "./natives.js";
import { compile } from "./source.js";

const MOST_TIMERS = 10_000;
/** So that calls waiting their turn cannot fill the server's memory. */
const MOST_WAITING_CHARS = 32_000_000;
const LONGEST_MESSAGE = 2000;
const SPENT_BYTES = 32 * 2 ** 20;

export interface Sandbox {
  wasm: WebAssembly.Module;
  guestSource: string;
  send: (message: FromWorker) => void;
}

export class Run {
  private vm?: QuickJS;
  private controls?: JSValueHandle;
  private ending?: { json: string } | { failure: GuestFailure };
  private readonly outbox: GuestCall[] = [];
  /** The size of each call that has not been answered. */
  private readonly waiting = new Map<number, number>();
  private readonly timers = new Map<number, NodeJS.Timeout>();
  /** Rejections that nothing has handled yet, by their promise. */
  private readonly unhandled = new Map<number, JSValueHandle[]>();
  private counts = { calls: 0, tickets: 0, logChars: 0, waitingChars: 0, peakBytes: 0 };

  constructor(
    private readonly order: Order,
    private readonly sandbox: Sandbox,
  ) {}

  async start(): Promise<void> {
    const { code, sdks, memoryMb, frozenAt } = this.order;
    const source = compile(code);
    if (typeof source !== "string") return this.sandbox.send({ end: { failure: source, dropped: 0 } });
    const vm = (this.vm = await QuickJS.create({
      wasm: this.sandbox.wasm,
      memoryLimit: memoryMb * 2 ** 20,
      maxStackSize: MAX_STACK_SIZE,
      interruptHandler: () => this.ending !== undefined,
      onUnhandledRejection: this.noteRejection.bind(this),
      ...(frozenAt !== undefined && {
        wasi: (memory: WebAssembly.Memory) => ({ clock_time_get: stoppedClock(memory, frozenAt) }),
      }),
    }));
    this.step(() => {
      const outlet = vm.newFunction("outlet", (name, text) =>
        vm.newString(this.receive(name.toString(), text.toString())),
      );
      const setUp = vm.evalCode(this.sandbox.guestSource, "sandbox");
      this.controls = vm.callFunction(setUp, vm.undefined, outlet, vm.newString(JSON.stringify(sdks)));
      vm.callFunction(this.controls.getProp("start"), vm.undefined, vm.evalCode(source, "program"));
    });
  }

  settle(settlements: Settlement[]): void {
    const { vm, controls } = this;
    if (!vm || !controls) return;
    this.step(() => {
      for (const { number, ok, json } of settlements) {
        this.counts.waitingChars -= this.waiting.get(number) ?? 0;
        this.waiting.delete(number);
        const [settle, ...texts] = [
          controls.getProp("settle"),
          ...[number, ok, json].map((one) => vm.newString(String(one))),
        ];
        vm.callFunction(settle, vm.undefined, ...texts);
        for (const handle of [settle, ...texts]) handle.dispose();
      }
    });
  }

  /** Lets the guest run until it waits. Its calls are passed on only then, so that those of a finished program never are. */
  private step(work: () => void): void {
    let isBroken = false;
    try {
      work();
      this.vm?.executePendingJobs();
      this.counts.peakBytes = Math.max(this.counts.peakBytes, this.vm?.getAllocatedSize() ?? 0);
    } catch (error) {
      isBroken = true;
      this.fail({ message: messageOf(error) });
    }
    if (this.waiting.size === 0 && this.timers.size === 0)
      this.fail({ message: "The program is waiting for a promise that nothing can settle" });
    if (!this.ending) return void (this.outbox.length > 0 && this.sandbox.send({ calls: this.outbox.splice(0) }));

    for (const timer of this.timers.values()) clearTimeout(timer);
    const end: Ending = {
      ...this.ending,
      dropped: this.outbox.length,
      isSpent: isBroken || this.counts.peakBytes > SPENT_BYTES,
    };
    this.sandbox.send({ end });
    // Its memory is its own instance's, and goes with it.
    this.vm = undefined;
  }

  /** The promise is held, so that no other takes its identity. */
  private noteRejection(promise: JSValueHandle, reason: JSValueHandle, isHandled: boolean): void {
    if (!isHandled) return void this.unhandled.set(promise.identity, [reason.dup(), promise.dup()]);
    for (const handle of this.unhandled.get(promise.identity) ?? []) handle.dispose();
    this.unhandled.delete(promise.identity);
  }

  /** A program that returns while an error of its own has gone unheard, as in `forEach(async …)`, has failed. */
  private failIfUnheard(): void {
    const { vm, controls } = this;
    const [[reason] = []] = this.unhandled.values();
    if (vm && controls && reason) vm.callFunction(controls.getProp("fail"), vm.undefined, reason);
  }

  private receive(name: string, text: string): string {
    const { counts, order } = this;
    if (name === "return") this.failIfUnheard();
    if (this.ending) return "";
    if (name === "native") return runNative(text);
    if (name === "call" || name === "timer")
      return String(name === "call" ? this.call(text) : this.timer(Number(text)));
    if (name === "fail") this.fail(failureIn(text));
    else if (name === "log" && (counts.logChars += text.length + 3) <= order.mostLogChars)
      this.sandbox.send({ log: text });
    else if (name === "log")
      this.fail({ message: `The program logged over ${order.mostLogChars} characters`, hint: "Log less." });
    else if (text.length <= order.mostResultChars) this.ending = { json: text };
    else {
      const message = `The program's result has ${text.length} characters, and at most ${order.mostResultChars} can be shown`;
      this.fail({ message, hint: "Return less: a count, a summary, or only the fields that you need." });
    }
    return "";
  }

  private call(json: string): number {
    const { counts, order } = this;
    const number = ++counts.tickets;
    if (++counts.calls > order.mostCalls) {
      const hint = "Narrow the work, or split it over several programs. The operator can raise programs.max_calls.";
      this.fail({ message: `The program made more than ${order.mostCalls} calls`, hint });
    } else if ((counts.waitingChars += json.length) > MOST_WAITING_CHARS) {
      this.fail({
        message: `The program's waiting calls hold over ${MOST_WAITING_CHARS} characters`,
        hint: "Send less at once.",
      });
    } else {
      this.waiting.set(number, json.length);
      this.outbox.push({ number, json });
    }
    return number;
  }

  private timer(ms: number): number {
    const number = ++this.counts.tickets;
    if (this.timers.size >= MOST_TIMERS) this.fail({ message: `The program set more than ${MOST_TIMERS} timers` });
    const fire = (): void => {
      this.timers.delete(number);
      this.settle([{ number, ok: true, json: "" }]);
    };
    this.timers.set(number, setTimeout(fire, Math.min(Math.max(ms, 0) || 0, 2 ** 31 - 1)));
    return number;
  }

  private fail(failure: GuestFailure): void {
    const hint =
      "Hold less at once: give limit or select to large calls. The operator can raise programs.max_memory_mb.";
    const isFull = /out of memory|string too long/i.test(failure.message) && failure.call === undefined;
    const memory = {
      ...failure,
      message: `The program ran out of memory, of which it has ${this.order.memoryMb} MB`,
      hint,
    };
    this.ending ??= { failure: isFull ? memory : failure };
  }
}

function failureIn(json: string): GuestFailure {
  const parsed: unknown = JSON.parse(json);
  const { message, line, call } = isRecord(parsed) ? parsed : {};
  const whole = (value: unknown): number | undefined => (Number.isSafeInteger(value) ? Number(value) : undefined);
  return { message: String(message).slice(0, LONGEST_MESSAGE), line: whole(line), call: whole(call) };
}

/** `Math.random` is seeded from the clock, so it repeats too. */
function stoppedClock(
  memory: WebAssembly.Memory,
  time: number,
): (clock: number, precision: bigint, at: number) => number {
  return (_clock, _precision, at) => {
    new DataView(memory.buffer).setBigUint64(at, BigInt(time) * 1_000_000n, true);
    return 0;
  };
}
