import { tunnelSockets } from "../proxy/sockets.js";
import { scopes } from "../scope.js";
import { tapFiles } from "./files.js";
import { tapHttp } from "./http.js";
import { tapHttp2 } from "./http2.js";
import { tapPrograms } from "./programs.js";
import { tapSockets } from "./sockets.js";
import { tapUndici } from "./undici.js";

/** Each returns what removes it. */
const TAPS: (() => () => void)[] = [tapHttp, tapHttp2, tapUndici, tapSockets, tapPrograms, tapFiles];

let users = 0;
const removals = new Map<() => () => void, () => void>();

/** For a tap that few SDKs need. It goes with the others. */
export function addTap(tap: () => () => void): void {
  if (!removals.has(tap)) removals.set(tap, tap());
}

/** The taps stay for as long as anyone uses them. Returns what ends this use. */
export function installTaps(withProxy: boolean): () => void {
  if (users++ === 0) for (const tap of TAPS) removals.set(tap, tap());
  if (withProxy) addTap(tunnelSockets);
  return () => {
    if (--users > 0) return;
    for (const remove of [...removals.values()].reverse()) remove();
    removals.clear();
    scopes.disable();
  };
}
