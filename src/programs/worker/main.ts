// The thread in which programs run, one at a time, so that an endless loop holds up nothing else.
import { readFileSync } from "node:fs";
import { parentPort } from "node:worker_threads";
import type { ToWorker } from "../messages.js";
import { Run, type Sandbox } from "./run.js";

const beside = (name: string): Buffer<ArrayBuffer> => readFileSync(new URL(name, import.meta.url));

const sandbox: Sandbox = {
  wasm: await WebAssembly.compile(beside("quickjs.wasm")),
  guestSource: beside("guest.js").toString(),
  send: (message) => parentPort?.postMessage(message),
};

let run: Run | undefined;
parentPort?.on("message", (message: ToWorker) => {
  if ("run" in message) void (run = new Run(message.run, sandbox)).start();
  else run?.settle(message.settle);
});
