/** What acquiring, releasing and needing a lock do to a state. */

import type { FunctionKey } from "../../../facet.ts";
import { Action, Status } from "../../../summaries/locks.ts";
import type { Branch } from "../../dataflow/graph.ts";
import { intersection, VALID_POINTER } from "../../dataflow/ranges.ts";
import { baseOf, mentions, Part, type Term, TermKind } from "../../dataflow/terms.ts";
import { Completions } from "./completions.ts";
import { bestMatch, calleesBehind, type Holding, isOf, withHolding, without } from "./holdings.ts";
import {
  areAlike,
  areNamedAlike,
  isPlainPath,
  isSleeping,
  Likeness,
  type Lock,
  likeness,
  modeOf,
  storageName,
} from "./identity.ts";
import type { LockState } from "./lock-state.ts";
import { isLockFlag } from "./names.ts";

/** A step that is wrong whoever the caller is. */
export interface Clash {
  readonly kind: "taken twice" | "needed after release" | "needed for writing" | "held though excluded";
  readonly earlier: Holding;
  readonly later: Holding;
}

/** One step may leave this many holdings; more mean a loop that takes ever more. */
const MOST_PER_STEP = 2;
const MOST_TAKEN = 8;

/** Carries out the lock steps of one function, and keeps what is seen on the way that no state shows at its end. */
export class Ledger {
  readonly clashes: Clash[] = [];
  /** Holdings that a loop repeats without bound, as in `for (...) lock(&row[i]);`. */
  readonly repeatedInLoop: Holding[] = [];
  /** By key, the locks that the function takes and releases on some path. */
  readonly acquired = new Map<Term, Lock>();
  readonly released = new Map<Term, Lock>();
  /** The keys of those that a `__release()` gives up before any real release. */
  readonly disclaimed = new Set<Term>();
  /** Functions whose holdings, left on return, this one undoes or has prepared for. */
  readonly completed = new Completions();
  /** The functions with lock steps that some path calls. */
  readonly called = new Set<FunctionKey>();
  /** The branches that depend on memory or on a call. */
  readonly unsureBranches = new Set<Branch>();
  /** Locks that are taken under one condition and released under another, of which it is not seen whether they agree. */
  readonly looselyGuarded: Lock[] = [];
  /** For each branch that leads to a release: what has been seen of the states before it. */
  private readonly guards = new Map<Branch, { held?: Lock; isReachedWithout?: boolean; isOpen?: boolean }>();
  /** Locks that a callee may have released, though this function did not hold them, and so may take again. */
  private readonly perhapsDropped: Lock[] = [];
  /** The same for the sleeping lock that a `&locked` stands for. */
  private hasLentFlag = false;
  /** Releases after which the function takes a lock that need not be the same, such as the parent's. */
  private readonly perhapsRetaken = new Set<Holding["origin"]>();
  /** The steps that have left a holding on some path. */
  private readonly hasAdded = new Set<Holding["step"]>();
  /** For each sign so far that a lock is held, such as `lockdep_assert_held(&p->lock)`, its arguments. */
  private assertions: (readonly Term[])[] = [];

  /** The steps that `follows` rejects are passed over. */
  constructor(private follows: (event: Holding) => boolean = () => true) {}

  /** Before the function is gone through again. */
  restart(follows: (event: Holding) => boolean): void {
    this.follows = follows;
    this.assertions = [];
    this.hasLentFlag = false;
    this.guards.clear();
  }

  /** Takes over what was seen in a pass that followed other locks. */
  include(other: Ledger): void {
    for (const [key, lock] of other.acquired) this.acquired.set(key, lock);
    for (const [key, lock] of other.released) this.released.set(key, lock);
    this.completed.include(other.completed);
  }

  /** Returns whether the path goes on. */
  apply(state: LockState, action: Action, event: Holding): boolean {
    if (!this.follows(event)) return true;
    // Such a path would crash here, so it is not real.
    if (action !== Action.Exclude && isInNullObject(state, event.lock)) return false;
    switch (action) {
      case Action.Release:
        return this.release(state, event);
      case Action.Require:
        return event.isUnchecked || this.require(state, event);
      case Action.Exclude:
        this.waitFor(state, event);
        return true;
      case Action.MayAcquire:
        perhapsAcquire(state, event);
        return true;
      case Action.MayRelease:
        if (!this.released.has(event.lock.key)) this.disclaimed.add(event.lock.key);
        perhapsRelease(state, event);
        return true;
      case Action.Claim:
        return isTakenAlready(state, event) || this.acquire(state, action, event);
      default:
        return this.acquire(state, action, event);
    }
  }

  takeHint(state: LockState, releases: boolean, values: readonly Term[]): void {
    if (!releases) this.assertions.push(values);
    else if (state.holdings.length === 0 && values.some(isLockFlag)) this.hasLentFlag = true;
    for (const holding of releases ? state.holdings : []) {
      // A callee's spinlock is hardly what a `&locked` of this function stands for.
      const given =
        holding.inner === undefined || isSleeping(holding.lock) ? values : values.filter((value) => !isLockFlag(value));
      if (holding.status !== Status.Held || !isReachedFrom(holding.lock, given)) continue;
      doubt(state, holding);
      this.complete(state, holding, holding);
    }
  }

  /** A state comes to a branch behind which `lock` is released. With `isOpen` it can go either way. */
  passGuard({ holdings }: LockState, branch: Branch, lock: Lock, isOpen: boolean): void {
    const guard = this.guards.get(branch) ?? {};
    const held = holdings.findLast((each) => each.status === Status.Held && areAlike(each.lock, lock));
    this.guards.set(branch, guard);
    if (held === undefined) guard.isReachedWithout = true;
    else guard.held = held.lock;
    guard.isOpen ||= isOpen;
    if (guard.held && guard.isReachedWithout && guard.isOpen && !this.looselyGuarded.includes(guard.held))
      this.looselyGuarded.push(guard.held);
  }

  /** A callee in another file may have left this holding. Then neither what follows from that nor the opposite is a fault. */
  suspect(state: LockState, event: Holding): void {
    if (!this.follows(event) || event.status === Status.Borrowed) return;
    if (event.status === Status.Held) {
      perhapsAcquire(state, event);
      return;
    }
    const held = bestMatch(state.holdings, event.lock, Status.Held) ?? bestMatch(state.doubtful, event.lock);
    if (held === undefined && event.lock.key.kind === TermKind.Member) this.perhapsDropped.push(event.lock);
    if (held === undefined || likeness(held.lock, event.lock) < Likeness.Likely) return;
    doubt(state, held);
    this.complete(state, held, event);
  }

  /** A callee has lost count of this lock, so it may have released it. */
  loseCount(state: LockState, lock: Lock): void {
    const mayMean = (held: Lock): boolean =>
      storageName(lock) === "" ? areAlike(held, lock) : areNamedAlike(held, lock);
    for (const holding of state.holdings) {
      if (holding.status === Status.Held && mayMean(holding.lock)) holding.isUncounted = true;
    }
  }

  /** The path waits for the lock, here or in a callee that also releases it. */
  waitFor(state: LockState, event: Holding): void {
    const { lock } = event;
    const isExclusion = event.origin.action === Action.Exclude;
    if ((lock.nests && !isExclusion) || event.isUnchecked || !this.follows(event)) return;
    // The usual case, which need not look at all that is held.
    if (state.taken.length >= MOST_TAKEN && !this.acquired.has(lock.key)) return;
    const earlier = bestMatch(state.holdings, lock);
    if (earlier === undefined) {
      const isNew = state.taken.length < MOST_TAKEN && !state.taken.some((other) => other.lock.key === lock.key);
      if (isNew && isPlainPath(lock) && !bestMatch(state.doubtful, lock)) state.taken = [...state.taken, event];
    } else if (isOf(earlier, lock) && (earlier.status === Status.Held || this.isRetaken(earlier))) {
      if (isExclusion) this.clash("held though excluded", earlier, event);
      else if (excludes(earlier, event)) this.clash("taken twice", earlier, event);
    }
  }

  /** At a return. What is left held makes up for what was released, if nothing says that they differ. */
  settle(state: LockState): void {
    if (state.holdings.every(({ status }) => status === Status.Held)) return;
    // A `lockdep_assert_held()` also speaks for the calls before it.
    state.holdings = state.holdings.map((each) =>
      each.status === Status.Borrowed ? this.owed(each, each.status) : each,
    );
    for (const { status, lock } of state.holdings) {
      const released = status === Status.Held ? bestMatch(state.holdings, lock, Status.Released) : undefined;
      if (released === undefined) continue;
      state.holdings = without(without(state.holdings, released), bestMatch(state.holdings, lock, Status.Held));
    }
  }

  hasTaken(lock: Lock): boolean {
    return hasAlike(this.acquired, lock);
  }

  hasReleased(lock: Lock): boolean {
    return hasAlike(this.released, lock);
  }

  private acquire(state: LockState, action: Action, event: Holding): boolean {
    const { lock } = event;
    const isDropped = (other: Lock): boolean => likeness(other, lock) >= Likeness.Likely;
    if ((this.hasLentFlag && isSleeping(lock)) || this.perhapsDropped.some(isDropped)) {
      doubt(state, event);
      return true;
    }
    if (action !== Action.Try) this.waitFor(state, event);
    else if (!lock.nests && isOf(bestMatch(state.holdings, lock, Status.Held), lock)) return false;
    this.acquired.set(lock.key, lock);
    assumeValid(state, lock);
    const released = this.released.size === 0 ? undefined : bestMatch(state.holdings, lock, Status.Released);
    if (released === undefined || isLikelyAnother(released.lock, lock))
      return this.add(state, { ...event, status: Status.Held });
    this.undo(state, released, event);
    if (likeness(released.lock, lock) !== Likeness.Same) this.perhapsRetaken.add(released.origin);
    return this.require(state, released);
  }

  private release(state: LockState, event: Holding): boolean {
    const { lock } = event;
    const held = bestMatch(state.holdings, lock, Status.Held);
    if (event.origin.isEmpty && held?.lock.kind) return true;
    const borrowed = isOf(held, lock) ? undefined : bestMatch(state.holdings, lock, Status.Borrowed);
    const doubtful = bestMatch(state.doubtful, lock);
    this.released.set(lock.key, lock);
    if (held !== undefined && (isOf(held, lock) || !(isOf(borrowed, lock) || isOf(doubtful, lock)))) {
      // An unchecked step may have meant another lock, so this one may still be released later.
      if (event.isUnchecked && !isOf(held, lock)) doubt(state, held);
      else this.undo(state, held, event);
    } else if (doubtful !== undefined && (isOf(doubtful, lock) || !isOf(borrowed, lock))) {
      state.doubtful = without(state.doubtful, doubtful);
      this.complete(state, doubtful, event);
    } else {
      state.holdings = without(state.holdings, borrowed);
      const isUnchecked = event.isUnchecked || borrowed?.isUnchecked === true;
      return this.add(state, this.owed({ ...event, isUnchecked }, Status.Released));
    }
    return true;
  }

  private require(state: LockState, event: Holding): boolean {
    const { holdings } = state;
    const { lock, origin } = event;
    const held = bestMatch(holdings, lock, Status.Held) ?? bestMatch(holdings, lock, Status.Borrowed);
    const isReading = isOf(held, lock) && held.status === Status.Held && modeOf(held.origin.lock) === "shared";
    if (isReading && needsWriting(event)) this.clash("needed for writing", held, event);
    if (held !== undefined || bestMatch(state.doubtful, lock) !== undefined) return true;
    const released = bestMatch(holdings, lock, Status.Released);
    if (!isOf(released, lock)) return this.add(state, this.owed(event, Status.Borrowed));
    if (!lock.nests && origin.action === Action.Require) this.clash("needed after release", released, event);
    return true;
  }

  /** The function has released its caller's lock and taken it again, so it is known to be held. */
  private isRetaken({ status, origin, inner }: Holding): boolean {
    return (
      status === Status.Borrowed &&
      origin.action === Action.Release &&
      inner === undefined &&
      !this.perhapsRetaken.has(origin)
    );
  }

  private owed(event: Holding, status: Status): Holding {
    const isSaidToBeHeld = event.isSaidToBeHeld || this.assertions.some((values) => isReachedFrom(event.lock, values));
    return { ...event, status, isSaidToBeHeld };
  }

  private undo(state: LockState, holding: Holding, event: Holding): void {
    state.holdings = without(state.holdings, holding);
    this.complete(state, holding, event);
  }

  /** In `lock(); leaks(); unlock();` the release undoes the function's own step, and not the callee's. */
  private complete({ holdings }: LockState, holding: Holding, event: Holding): void {
    if (holding.inner === undefined && event.inner === undefined) return;
    if (isOf(bestMatch(holdings, holding.lock, holding.status), holding.lock)) return;
    for (const each of [holding, event])
      for (const callee of calleesBehind(each)) this.completed.add(callee, each.lock);
  }

  private add(state: LockState, holding: Holding): boolean {
    const { step, origin, status } = holding;
    const repeats = this.hasAdded.has(step)
      ? state.holdings.filter((other) => other.step === step && other.origin === origin).length
      : 0;
    this.hasAdded.add(step);
    if (repeats > 0 && status === Status.Borrowed) return true;
    if (repeats >= MOST_PER_STEP) {
      if (!this.repeatedInLoop.some((repeated) => repeated.step === step && repeated.origin === origin))
        this.repeatedInLoop.push(holding);
      // The loop may have a count that only later rounds reach.
      return true;
    }
    state.holdings = withHolding(state.holdings, holding);
    return true;
  }

  private clash(kind: Clash["kind"], earlier: Holding, later: Holding): void {
    if (earlier.isUnchecked) return;
    if (!this.clashes.some((clash) => clash.later.step === later.step)) this.clashes.push({ kind, earlier, later });
  }
}

function isInNullObject({ terms }: LockState, { address, kind }: Lock): boolean {
  return kind !== "" && address.kind === TermKind.Member && baseOf(address) === terms.zero;
}

export function needsWriting({ origin }: Holding): boolean {
  return origin.action === Action.Require && modeOf(origin.lock) === "exclusive";
}

function hasAlike(locks: ReadonlyMap<Term, Lock>, lock: Lock): boolean {
  const same = locks.get(lock.key);
  return (same !== undefined && areAlike(same, lock)) || [...locks.values()].some((other) => areAlike(other, lock));
}

function perhapsAcquire(state: LockState, event: Holding): void {
  const { lock } = event;
  // `spin_lock_irqsave()` ends in `__release(&lock->rlock); __acquire(lock);`, after which the lock is held as before.
  const disclaimed = state.doubtful.findLast(
    (other) => other.lock.kind !== "" && other.origin.callee !== "" && isOf(other, lock),
  );
  if (disclaimed !== undefined && event.origin.callee === "" && event.inner === undefined) {
    state.doubtful = without(state.doubtful, disclaimed);
    state.holdings = withHolding(state.holdings, disclaimed);
  } else if (
    lock.nests ||
    ![Status.Held, Status.Borrowed].some((status) => isOf(bestMatch(state.holdings, lock, status), lock))
  ) {
    doubt(state, event);
  }
}

function perhapsRelease(state: LockState, { lock, origin }: Holding): void {
  // `__acquire(x); ... __release(x);` leaves the real locks as they are.
  const claimed = state.doubtful.findLast((other) => other.origin.action === Action.MayAcquire && isOf(other, lock));
  if (claimed !== undefined) {
    state.doubtful = without(state.doubtful, claimed);
    return;
  }
  // An annotation, unlike a `__context__`, does not speak for a lock of the table.
  const isAnnotation = origin.callee !== "";
  const candidates = state.holdings.filter((holding) => !isAnnotation || holding.lock.kind === "");
  doubt(state, bestMatch(candidates, lock, Status.Held));
}

/** From here on the lock may be held or not, so neither releasing it nor keeping it is a fault. */
function doubt(state: LockState, holding: Holding | undefined): void {
  if (holding === undefined) return;
  if (state.holdings.includes(holding)) state.holdings = without(state.holdings, holding);
  if (!state.doubtful.some(({ origin }) => origin === holding.origin)) state.doubtful = [...state.doubtful, holding];
}

/** In `unlock(next_lock()); lock(&table_lock);` the second call more likely takes another lock than the first again. */
function isLikelyAnother(released: Lock, taken: Lock): boolean {
  return likeness(released, taken) === Likeness.Possible && isPlainPath(taken) && !isPlainPath(released);
}

/** As in `mutex_lock(&m); __acquire(&m);`, which takes the lock once. */
function isTakenAlready({ holdings }: LockState, { lock }: Holding): boolean {
  const held = bestMatch(holdings, lock, Status.Held);
  if (!isOf(held, lock) || held.lock.nests) return false;
  return held.lock.kind !== "" || held.origin.action === Action.Try;
}

function excludes(earlier: Holding, later: Holding): boolean {
  const isClaim = ({ origin }: Holding): boolean => origin.action === Action.Claim;
  return !earlier.lock.nests && isClaim(earlier) === isClaim(later) && (later.lock.key.parts & Part.Call) === 0;
}

function isReachedFrom({ address }: Lock, values: readonly Term[]): boolean {
  return values.some(
    (value) => isLockFlag(value) || (value.kind !== TermKind.Constant && !value.isNarrow && mentions(address, value)),
  );
}

/** A pointer through which a lock is taken is neither null nor an error. */
function assumeValid(state: LockState, { address }: Lock): void {
  const isMisnamed = address.kind === TermKind.Application && address.left.kind === TermKind.Name;
  for (let pointer = isMisnamed ? address.right : address; ; pointer = pointer.left) {
    const known = state.rangeOf(pointer);
    const valid = intersection(known, VALID_POINTER);
    if (known !== VALID_POINTER && valid.length > 0) state.learn(pointer, valid);
    if (pointer.kind !== TermKind.Member) return;
  }
}
