/** What the name of a function suggests where its body cannot be seen. Such a hint only ever withholds a finding. */

const LOCKS = /(?:^|_)(?:try|re|spin|read|write)?lock(?:s|ed)?\d*(?:_|$)/i;
const UNLOCKS = /unlock(?!ed)/i;
const OPENS = /(?:^|_)(?:start|begin|enter|get|acquire|hold|take|grab|pre|prepare|freeze|pause|first)(?:_|$)/i;

export function suggestsLocking(name: string): boolean {
  return LOCKS.test(name);
}

export function suggestsUnlocking(name: string): boolean {
  return UNLOCKS.test(name);
}

/** The first of a pair, such as `walk_start` before `walk_stop`. */
export function suggestsOpening(name: string): boolean {
  return LOCKS.test(name) || OPENS.test(name);
}
