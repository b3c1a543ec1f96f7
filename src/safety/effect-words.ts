// The vocabulary from which an operation's name and docs show what it does. Only whole words are ever matched.
import { words, wordSet } from "../text/words.js";

export const READ_VERBS = wordSet(`
  get list read describe fetch retrieve show find search lookup count head exists exist has is can compare download view
  inspect stat stats scan peek browse enumerate iterate iter paginate all info history status ping whoami version health
  check validate estimate preview explain diff resolve load aggregate distinct query`);

/** Read only when the docs or the HTTP verb say so too, or as the whole name. */
export const WEAK_READ_VERBS = wordSet(
  `check validate resolve load aggregate all can is has status version health preview`,
);

/** As the whole name of a method these are reads: `conversations.replies`, `users.me`. */
export const READ_NOUNS = wordSet(
  `me current members replies details metadata properties keys values entries size length logs summary ttl
  readdir readlink realpath lstat fstat statfs`,
);

export const DESTRUCTIVE_VERBS = wordSet(`
  delete del remove destroy drop purge truncate terminate erase wipe flush flushall flushdb prune revoke kill evict unlink
  rm rmdir clear reset cancel deregister unregister uninstall expunge discard empty void redact ban kick shutdown`);

const WRITE_VERBS = wordSet(`
  create add insert upsert update put post patch set unset edit modify replace write save store upload import append prepend
  push pop shift unshift send publish submit trigger dispatch start stop restart reboot resume pause suspend enable disable
  activate deactivate attach detach associate disassociate assign unassign grant invite join leave subscribe unsubscribe
  follow unfollow star unstar lock unlock merge move rename copy clone fork sync apply approve reject accept decline confirm
  capture charge pay refund transfer mark increment incr decrement decr rotate regenerate renew refresh register install
  deploy rollback restore archive unarchive close reopen acquire release claim consume receive ack acknowledge dequeue
  enqueue touch expire persist commit abort retry redeliver rerun mutate change toggle make ensure provision allocate
  reserve login logout generate issue mint take redeem notify block unblock pin unpin bump`);

/** The last word of a method that can be made to do anything. */
export const ANYTHING =
  wordSet(`request send call graphql gql sql eval evaluate evalsha fcall exec execute proxy rpc invoke
  command raw fetch dispatch run spawn paginate`);

export const DOC_READ_VERBS = wordSet(`
  get list read describe fetch retrieve show find search look lookup count return check determine query download view
  compare inspect iterate enumerate obtain`);

/** In the middle of a sentence only these are surely verbs; `release`, `commit` or `issue` are as often nouns. */
export const DOC_WRITE_VERBS = wordSet(
  `delete remove create update set store modify increment decrement clear reset mark destroy insert lock consume move`,
);

/** As the first word of a name, these are hardly ever nouns. */
export const SURE_WRITES = wordSet(`
  create add insert upsert update put set edit modify replace write save send delete del remove destroy drop purge revoke
  cancel reset enable disable start stop acquire consume receive logout ensure`);

export function isWriteVerb(word: string): boolean {
  return WRITE_VERBS.has(word) || DESTRUCTIVE_VERBS.has(word);
}

/** A name's words from its verb on: `batchGetItem` is a get, and `beginDelete` a delete. */
export function verbFirst(name: string): string[] {
  const parts = words(name.replace(/^create(?=ReadStream)/, ""));
  const start = parts.findIndex((word) => !/^(?:batch|bulk|begin|admin|try|multi|async|transact|do)$/.test(word));
  return parts.slice(Math.max(start, 0));
}

export function startsWithWriteVerb(name: string): boolean {
  return isWriteVerb(verbFirst(name)[0] ?? "");
}

export function startsWithReadVerb(name: string): boolean {
  return READ_VERBS.has(verbFirst(name)[0] ?? "");
}
