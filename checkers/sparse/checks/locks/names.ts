/** What the name of a function suggests where its body cannot be seen. Such a hint only ever withholds a finding. */
import { type Term, TermKind } from "../../dataflow/terms.ts";

const LOCKS = /(?:^|_)(?:try|re|spin|read|write|(?:try|timed)?(?:rd|wr)|timed)?lock(?:s|ed)?\d*(?:_|$)/i;
const UNLOCKS = /unlock(?!ed)/i;
const OPENS =
  /(?:^|_)(?:start|begin|enter|get(?=_)|acquire|hold|take|grab|pre|prepare|freeze|pause|first|next)(?:_|$)/i;

export function suggestsLocking(name: string): boolean {
  return LOCKS.test(name);
}

/** Unlike `find_locked`, which may as well expect its caller to hold the lock. */
export function suggestsLockFunction(name: string): boolean {
  return LOCKS.test(name) && !/locked/i.test(name);
}

export function suggestsUnlocking(name: string): boolean {
  return UNLOCKS.test(name);
}

/** The first of a pair, such as `walk_start` before `walk_stop`. */
export function suggestsOpening(name: string): boolean {
  return LOCKS.test(name) || OPENS.test(name);
}

/** `&locked`, through which a callee says whether it has kept the lock. */
export function isLockFlag({ kind, name }: Term): boolean {
  return (kind === TermKind.Local || kind === TermKind.Parameter) && /^(?:\w*_|un)?locked$/.test(name);
}

export function suggestsLockType(tag: string): boolean {
  return /lock$|mutex$|semaphore$/.test(tag);
}
