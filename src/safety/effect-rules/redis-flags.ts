// Redis flags each of its commands as `readonly` or `write`, whichever client sends it.
import { hasFlag, list } from "@ioredis/commands";
import { words } from "../../text/words.js";
import { isWriteVerb } from "../effect-words.js";
import { read, write, type Verdict } from "./evidence.js";

const COMMANDS = new Map(list.map((command) => [command.replaceAll(/[_-]/g, ""), command]));
const TELLING_METHODS = ["hGetAll", "lRange", "sAdd", "zAdd"];

/** Whether an object is a client of Redis. */
export function speaksRedis(has: (method: string) => boolean): boolean {
  return TELLING_METHODS.every((name) => has(name) || has(name.toLowerCase()));
}

/** A script that cannot write can still hold the server for ever, so it is no read. */
const onlyReads = (command: string): boolean => hasFlag(command, "readonly") && !hasFlag(command, "noscript");

/** A name that begins with the letter of a type, as `lRange` and `zcard` do, means the same in any data store. */
export function isTypedRead(name: string): boolean {
  const command = /^[hlmsxz]/.test(name) ? COMMANDS.get(name.toLowerCase()) : undefined;
  return command !== undefined && onlyReads(command);
}

/** The verdict of the command that a method sends: ZRANGE for `zRangeWithScores`. `named` says how grave a write is. */
export function byRedisFlags(name: string, named: Verdict): Verdict {
  const parts = words(name);
  for (let length = parts.length; length > 0; length--) {
    const command = COMMANDS.get(parts.slice(0, length).join(""));
    if (command === undefined) continue;
    const flagged = (flag: string): string => `Redis flags ${command.toUpperCase()} as ${flag}`;
    // The rest of the name may make it a command that is newer than the table.
    if (onlyReads(command)) return parts.slice(length).some(isWriteVerb) ? named : read(flagged("readonly"));
    const flag = ["write", "admin"].find((one) => hasFlag(command, one));
    if (!flag) return named;
    return named.effect === "destructive" ? { ...named, evidence: flagged(flag) } : write(flagged(flag));
  }
  return named;
}
