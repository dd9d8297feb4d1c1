/** What acquiring, releasing and needing a lock do to a state. */
import type { Variable } from "../../evaluate/tree.ts";
import type { Position } from "../../lex/position.ts";
import { Action, type CallStep, type LockStep, StepKind } from "./flow.ts";
import { isSettled, Likeness, type Lock, likeness } from "./identity.ts";
import { intersection, VALID_POINTER } from "./ranges.ts";
import type { State } from "./state.ts";
import { baseOf, mentions, Part, type Term, TermKind } from "./terms.ts";

export const enum Status {
  Held,
  /** It may be held: releasing it is right, and so is not releasing it. */
  Doubtful,
  /** The function released it without having taken it, so it must be the caller's. */
  Released,
  /** The caller must hold it, and it is held now: it was released and taken again, or a callee needed it. */
  Borrowed,
}

/** One count of one lock, relative to the function's entry. */
export interface Holding {
  readonly lock: Lock;
  readonly status: Status;
  /** The step of this function that brought it about. */
  readonly step: LockStep | CallStep;
  /** The lock step behind that, in whichever function. */
  readonly origin: LockStep;
  /** For a call: the holding with which the callee returned. */
  readonly inner: Holding | undefined;
  /** Once the function has returned: where. */
  readonly returnsAt: Position;
}

/** A step that is wrong whoever the caller is. */
export interface Clash {
  readonly kind: "taken twice" | "needed after release";
  readonly earlier: Holding;
  readonly later: Holding;
}

/** One step may leave this many holdings; more mean a loop that piles them up. */
const MOST_PER_STEP = 2;
const MOST_TAKEN = 8;

/** The last of the holdings that are most like `lock`. */
export function bestMatch(holdings: readonly Holding[], lock: Lock, ...statuses: Status[]): Holding | undefined {
  let best: Holding | undefined;
  let bestLikeness = Likeness.Possible;
  for (const holding of holdings) {
    const current = statuses.includes(holding.status) ? likeness(holding.lock, lock) : Likeness.Different;
    if (current < bestLikeness) continue;
    best = holding;
    bestLikeness = current;
  }
  return best;
}

export function without(holdings: readonly Holding[], removed: Holding | undefined): Holding[] {
  return holdings.filter((holding) => holding !== removed);
}

function isSame(holding: Holding | undefined, lock: Lock): holding is Holding {
  return holding !== undefined && likeness(holding.lock, lock) === Likeness.Same;
}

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
  /** The arguments of the calls so far that may have taken a lock unseen. */
  private readonly unseenLockers: (readonly Term[])[] = [];

  /** Returns whether the path goes on. */
  apply(state: State, action: Action, event: Holding): boolean {
    switch (action) {
      case Action.Release:
        return this.release(state, event);
      case Action.Require:
        return this.require(state, event);
      case Action.MayAcquire:
        return this.add(state, { ...event, status: Status.Doubtful });
      default:
        return this.acquire(state, action, event);
    }
  }

  /** Unseen code that is given nothing could mean any global lock. */
  takeHint(state: State, releases: boolean, values: readonly Term[]): void {
    if (!releases) {
      this.unseenLockers.push(values);
      return;
    }
    state.holdings = state.holdings.map((holding) =>
      holding.status === Status.Held && isReachedFrom(holding.lock, values) ? { ...holding, status: Status.Doubtful } : holding,
    );
  }

  /** The path waits for the lock, here or in a callee that also releases it. */
  waitFor(state: State, event: Holding): void {
    const { lock } = event;
    if (lock.nests) return;
    const earlier = bestMatch(state.holdings, lock, Status.Held, Status.Borrowed, Status.Released);
    if (earlier === undefined) {
      const isNew = state.taken.length < MOST_TAKEN && !state.taken.some((other) => other.lock.key === lock.key);
      if (isNew && isSettled(lock)) state.taken = [...state.taken, event];
    } else if (isSame(earlier, lock) && earlier.status !== Status.Released && this.isExclusive(earlier, event)) {
      this.clash("taken twice", earlier, event);
    }
  }

  private isExclusive(earlier: Holding, later: Holding): boolean {
    const isClaim = ({ origin }: Holding): boolean => origin.action === Action.Claim;
    return !earlier.lock.nests && isClaim(earlier) === isClaim(later) && (later.lock.key.parts & Part.Call) === 0;
  }

  private acquire(state: State, action: Action, event: Holding): boolean {
    const { lock } = event;
    const held = bestMatch(state.holdings, lock, Status.Held, Status.Doubtful);
    if (action !== Action.Try) this.waitFor(state, event);
    else if (isSame(held, lock) && held.status === Status.Held && !lock.nests) return false;
    this.acquired.set(lock.key, lock);
    vouchFor(state, lock);
    if (isSame(held, lock) && held.status === Status.Doubtful) state.holdings = without(state.holdings, held);
    const released = bestMatch(state.holdings, lock, Status.Released);
    if (released === undefined) return this.add(state, { ...event, status: Status.Held });
    this.undo(state, released);
    return this.require(state, released);
  }

  private release(state: State, event: Holding): boolean {
    const { lock } = event;
    this.released.set(lock.key, lock);
    const held = bestMatch(state.holdings, lock, Status.Held, Status.Doubtful);
    const borrowed = bestMatch(state.holdings, lock, Status.Borrowed);
    if (held !== undefined && (isSame(held, lock) || !isSame(borrowed, lock))) {
      this.undo(state, held);
      return true;
    }
    if (borrowed === undefined && this.unseenLockers.some((values) => isReachedFrom(lock, values))) return true;
    state.holdings = without(state.holdings, borrowed);
    return this.add(state, { ...event, status: Status.Released });
  }

  private require(state: State, event: Holding): boolean {
    if (bestMatch(state.holdings, event.lock, Status.Held, Status.Doubtful, Status.Borrowed)) return true;
    const released = bestMatch(state.holdings, event.lock, Status.Released);
    if (!isSame(released, event.lock)) return this.add(state, { ...event, status: Status.Borrowed });
    if (!event.lock.nests && event.origin.action === Action.Require)
      this.clash("needed after release", released, event);
    return true;
  }

  private undo(state: State, holding: Holding): void {
    state.holdings = without(state.holdings, holding);
    if (holding.step.kind === StepKind.Call) this.completed.add(holding.step.callee);
  }

  private add(state: State, holding: Holding): boolean {
    const { step, origin, status } = holding;
    const repeats = state.holdings.filter((other) => other.step === step && other.origin === origin);
    if (repeats.length > 0 && (status === Status.Doubtful || status === Status.Borrowed)) return true;
    if (repeats.length >= MOST_PER_STEP) {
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

function isReachedFrom({ address }: Lock, values: readonly Term[]): boolean {
  if (values.length === 0) return baseOf(address).kind === TermKind.Global;
  return values.some((value) => value.kind !== TermKind.Constant && mentions(address, value));
}

/** A pointer through which a lock is taken is neither null nor an error. */
function vouchFor(state: State, { address }: Lock): void {
  const pointer = baseOf(address);
  const known = state.rangeOf(pointer);
  const valid = intersection(known, VALID_POINTER);
  if (known !== VALID_POINTER && valid.length > 0) state.learn(pointer, valid);
}
