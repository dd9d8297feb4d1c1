/** What acquiring, releasing and needing a lock do to a state. */
import type { Variable } from "../../types/tree.ts";
import { Action, type Block, StepKind } from "./flow.ts";
import { bestMatch, type Holding, isOf, Status, without } from "./holdings.ts";
import { areAlike, isSettled, Likeness, type Lock, likeness } from "./identity.ts";
import { isLockFlag } from "./names.ts";
import { intersection, VALID_POINTER } from "./ranges.ts";
import type { State } from "./state.ts";
import { mentions, Part, type Term, TermKind } from "./terms.ts";

/** A step that is wrong whoever the caller is. */
export interface Clash {
  readonly kind: "taken twice" | "needed after release";
  readonly earlier: Holding;
  readonly later: Holding;
}

/** One step may leave this many holdings; more mean a loop that piles them up. */
const MOST_PER_STEP = 2;
const MOST_TAKEN = 8;

/** Carries out the lock steps of one function, and keeps what is seen on the way that no state shows at its end. */
export class Ledger {
  readonly clashes: Clash[] = [];
  /** Holdings that a loop repeats without bound. */
  readonly piles: Holding[] = [];
  /** By key, the locks that the function takes and releases on some path. */
  readonly acquired = new Map<Term, Lock>();
  readonly released = new Map<Term, Lock>();
  /** Functions whose holdings, left on return, this one goes on to undo. */
  readonly completed = new Set<Variable>();
  /** The branches that depend on memory or on a call. */
  readonly guesses = new Set<Block>();
  /** The arguments of the hints so far that a lock is held. */
  private readonly vouchers: (readonly Term[])[] = [];

  /** Returns whether the path goes on. */
  apply(state: State, action: Action, event: Holding): boolean {
    switch (action) {
      case Action.Release:
        return this.release(state, event);
      case Action.Require:
        return this.require(state, event);
      case Action.MayAcquire:
        if (!isOf(bestMatch(state.holdings, event.lock, Status.Held), event.lock)) doubt(state, event);
        return true;
      case Action.MayRelease: {
        // An annotation, unlike a `__context__`, does not speak for a lock of the table.
        const isAnnotation = event.origin.callee !== "";
        const candidates = state.holdings.filter(({ lock }) => !isAnnotation || lock.kind === "");
        doubt(state, bestMatch(candidates, event.lock, Status.Held));
        return true;
      }
      case Action.Claim:
        return isMadeGood(state, event) || this.acquire(state, action, event);
      default:
        return this.acquire(state, action, event);
    }
  }

  takeHint(state: State, releases: boolean, values: readonly Term[]): void {
    if (!releases) this.vouchers.push(values);
    for (const holding of releases ? state.holdings : []) {
      if (holding.status === Status.Held && isReachedFrom(holding.lock, values)) doubt(state, holding);
    }
  }

  /** The path waits for the lock, here or in a callee that also releases it. */
  waitFor(state: State, event: Holding): void {
    const { lock } = event;
    if (lock.nests) return;
    const earlier = bestMatch(state.holdings, lock);
    if (earlier === undefined) {
      const isNew = state.taken.length < MOST_TAKEN && !state.taken.some((other) => other.lock.key === lock.key);
      if (isNew && isSettled(lock) && !bestMatch(state.doubtful, lock)) state.taken = [...state.taken, event];
    } else if (isOf(earlier, lock) && earlier.status === Status.Held && excludes(earlier, event)) {
      this.clash("taken twice", earlier, event);
    }
  }

  /** What is left held makes up for what was released, if nothing says that they differ. */
  settle(state: State): void {
    for (const { status, lock } of state.holdings) {
      const released = status === Status.Held ? bestMatch(state.holdings, lock, Status.Released) : undefined;
      if (released === undefined) continue;
      state.holdings = without(without(state.holdings, released), bestMatch(state.holdings, lock, Status.Held));
    }
  }

  hasTaken(lock: Lock): boolean {
    return [...this.acquired.values()].some((other) => areAlike(other, lock));
  }

  hasReleased(lock: Lock): boolean {
    return [...this.released.values()].some((other) => areAlike(other, lock));
  }

  private acquire(state: State, action: Action, event: Holding): boolean {
    const { lock } = event;
    if (action !== Action.Try) this.waitFor(state, event);
    else if (!lock.nests && isOf(bestMatch(state.holdings, lock, Status.Held), lock)) return false;
    this.acquired.set(lock.key, lock);
    assumeValid(state, lock);
    const released = bestMatch(state.holdings, lock, Status.Released);
    if (released === undefined || isFaintMatch(released.lock, lock))
      return this.add(state, { ...event, status: Status.Held });
    this.undo(state, released);
    return this.require(state, released);
  }

  private release(state: State, event: Holding): boolean {
    const { lock } = event;
    const held = bestMatch(state.holdings, lock, Status.Held);
    const borrowed = bestMatch(state.holdings, lock, Status.Borrowed);
    const doubtful = bestMatch(state.doubtful, lock);
    this.released.set(lock.key, lock);
    if (held !== undefined && (isOf(held, lock) || !(isOf(borrowed, lock) || isOf(doubtful, lock)))) {
      this.undo(state, held);
    } else if (doubtful !== undefined && (isOf(doubtful, lock) || !isOf(borrowed, lock))) {
      state.doubtful = without(state.doubtful, doubtful);
    } else {
      state.holdings = without(state.holdings, borrowed);
      return this.add(state, this.owed(event, Status.Released));
    }
    return true;
  }

  private require(state: State, event: Holding): boolean {
    const { holdings } = state;
    const { lock, origin } = event;
    const held = bestMatch(holdings, lock, Status.Held) ?? bestMatch(holdings, lock, Status.Borrowed);
    if (held !== undefined || bestMatch(state.doubtful, lock) !== undefined) return true;
    const released = bestMatch(holdings, lock, Status.Released);
    if (!isOf(released, lock)) return this.add(state, this.owed(event, Status.Borrowed));
    if (!lock.nests && origin.action === Action.Require) this.clash("needed after release", released, event);
    return true;
  }

  private owed(event: Holding, status: Status): Holding {
    const isVouchedFor = event.isVouchedFor || this.vouchers.some((values) => isReachedFrom(event.lock, values));
    return { ...event, status, isVouchedFor };
  }

  private undo(state: State, holding: Holding): void {
    state.holdings = without(state.holdings, holding);
    if (holding.step.kind === StepKind.Call) this.completed.add(holding.step.callee);
  }

  private add(state: State, holding: Holding): boolean {
    const { step, origin, status } = holding;
    const repeats = state.holdings.filter((other) => other.step === step && other.origin === origin).length;
    if (repeats > 0 && status === Status.Borrowed) return true;
    if (repeats >= MOST_PER_STEP) {
      if (!this.piles.some((pile) => pile.step === step && pile.origin === origin)) this.piles.push(holding);
      return false;
    }
    state.holdings = [...state.holdings, holding];
    return true;
  }

  private clash(kind: Clash["kind"], earlier: Holding, later: Holding): void {
    if (!this.clashes.some((clash) => clash.later.step === later.step)) this.clashes.push({ kind, earlier, later });
  }
}

function doubt(state: State, holding: Holding | undefined): void {
  if (holding === undefined) return;
  if (state.holdings.includes(holding)) state.holdings = without(state.holdings, holding);
  if (!state.doubtful.some(({ origin }) => origin === holding.origin)) state.doubtful = [...state.doubtful, holding];
}

/** A lock that has a name of its own is more likely just taken than taken back from an unknown pointer. */
function isFaintMatch(released: Lock, taken: Lock): boolean {
  return likeness(released, taken) === Likeness.Possible && isSettled(taken) && !isSettled(released);
}

/** A real lock function has done what a `__context__` only claims. */
function isMadeGood({ holdings }: State, { lock }: Holding): boolean {
  const held = bestMatch(holdings, lock, Status.Held);
  return isOf(held, lock) && held.lock.kind !== "" && !held.lock.nests;
}

function excludes(earlier: Holding, later: Holding): boolean {
  const isClaim = ({ origin }: Holding): boolean => origin.action === Action.Claim;
  return !earlier.lock.nests && isClaim(earlier) === isClaim(later) && (later.lock.key.parts & Part.Call) === 0;
}

function isReachedFrom({ address }: Lock, values: readonly Term[]): boolean {
  return values.some((value) => isLockFlag(value) || (value.kind !== TermKind.Constant && mentions(address, value)));
}

/** A pointer through which a lock is taken is neither null nor an error. */
function assumeValid(state: State, { address }: Lock): void {
  const isMisnamed = address.kind === TermKind.Application && address.left.kind === TermKind.Name;
  for (let pointer = isMisnamed ? address.right : address; ; pointer = pointer.left) {
    const known = state.rangeOf(pointer);
    const valid = intersection(known, VALID_POINTER);
    if (known !== VALID_POINTER && valid.length > 0) state.learn(pointer, valid);
    if (pointer.kind !== TermKind.Member) return;
  }
}
