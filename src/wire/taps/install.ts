import { scopes } from "../scope.js";
import { tapFiles } from "./files.js";
import { tapHttp } from "./http.js";
import { tapHttp2 } from "./http2.js";
import { tapPrograms } from "./programs.js";
import { tapUndici } from "./undici.js";

/** Each returns what removes it. */
const TAPS: (() => () => void)[] = [tapHttp, tapHttp2, tapUndici, tapPrograms, tapFiles];

let users = 0;
let removals: (() => void)[] = [];

/** The taps stay for as long as anyone uses them. Returns what ends this use. */
export function installTaps(): () => void {
  if (users++ === 0) removals = TAPS.map((tap) => tap());
  return () => {
    if (--users > 0) return;
    for (const remove of removals.splice(0)) remove();
    scopes.disable();
  };
}
