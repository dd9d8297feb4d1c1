/** What a function does to locks, as its callers see it. */

import { Status } from "../../../summaries/locks.ts";
import { joinOutcomes, resultRange, visiblePart, withoutValues } from "../../dataflow/outcomes.ts";
import {
  ANY,
  complement,
  ERROR_CODE,
  includes,
  intersection,
  NEGATIVE,
  NONZERO,
  overlap,
  POSITIVE,
  union,
  VALID_POINTER,
  ZERO,
} from "../../dataflow/ranges.ts";
import { isInteger, type Type, TypeKind } from "../../types/type.ts";
import { bestMatch, type Holding } from "./holdings.ts";
import { areAlike, type Lock, mayBeSame } from "./identity.ts";
import { holdTheSame, type LockState } from "./lock-state.ts";

export interface Summary {
  readonly outcomes: readonly LockState[];
  /** Holdings that it or a callee repeats in a loop. */
  readonly repeatedInLoop: readonly Holding[];
  /** Locks whose count is lost in it or in a callee, and of which nothing is said. */
  readonly uncounted: readonly Lock[];
  /** The same, and those that only the function itself is not judged on. */
  readonly unjudged: readonly Lock[];
  /** Only from another file: what it may leave held or released, for all that a caller can tell. */
  readonly unsure?: readonly Holding[];
  /** How many branches that depend on memory or on a call lie behind the outcomes. */
  readonly unsureBranches: number;
}

export const NO_EFFECT: Summary = { outcomes: [], repeatedInLoop: [], uncounted: [], unjudged: [], unsureBranches: 0 };

const MOST_UNSURE_BRANCHES = 2;

/** So many branches test memory or a call, which may be related in unseen ways, that some paths are likely not real. */
export function hasUnrealPaths({ unsureBranches }: Obstacles): boolean {
  return unsureBranches > MOST_UNSURE_BRANCHES;
}

/** Whether no outcome differs from the entry in what is held or needed. */
export function isBalanced({ outcomes }: Summary): boolean {
  return outcomes.every(({ holdings }) => holdings.length === 0);
}

/** Whether a caller must take notice of it. */
export function matters(summary: Summary): boolean {
  return (
    !isBalanced(summary) ||
    summary.uncounted.length > 0 ||
    summary.outcomes.some(({ taken, doubtful }) => taken.length + doubtful.length > 0)
  );
}

/** What stands in the way of counting a function's locks, its callees' included. */
export type Obstacles = Pick<Summary, "repeatedInLoop" | "uncounted" | "unsureBranches"> & {
  readonly looselyGuarded?: readonly Lock[];
};

interface Result {
  readonly type: Type;
  /** An annotation speaks of it, so it is wanted even where no lock is left held. */
  readonly isKept: boolean;
  /** It is a pointer or a handle from a function that is named `..._lock`. */
  readonly mayBeTicket: boolean;
}

export function summarise(returns: readonly LockState[], result: Result, obstacles: Obstacles): Summary {
  const { repeatedInLoop, unsureBranches } = obstacles;
  const left = hasUnrealPaths(obstacles) || repeatedInLoop.length > 0 ? returns.flatMap((state) => state.holdings) : [];
  const guarded = unsureBranches > MOST_UNSURE_BRANCHES + 1 ? (obstacles.looselyGuarded ?? []) : [];
  const lostHere = [...offBothWays([...left, ...repeatedInLoop]), ...guarded];
  const uncounted = [...obstacles.uncounted, ...lostHere];
  const mayBeCallers = (lock: Lock): boolean =>
    returns.some(({ holdings, taken }) => bestMatch(holdings, lock, Status.Released) && !bestMatch(taken, lock));
  // No callee has had to do with what the function takes after it has called them.
  const isCounted = ({ lock, status, inner, isUncounted }: Holding): boolean =>
    !(status === Status.Held && inner === undefined && !isUncounted ? lostHere : uncounted).some((other) =>
      areAlike(lock, other),
    );
  const holdings = returns.map((state) => state.holdings.filter(isCounted));
  const isPlain = holdings.every(({ length }) => length === 0);
  const visible = isPlain && !result.isKept ? withoutValues : visiblePart;
  const apart = returns.map((state, index) => Object.assign(visible(state), { holdings: holdings[index] }));
  // Before the join, after which an error that is returned with the lock would pass for part of an unknown result.
  if (!isPlain) followConventions(apart, result.type);
  const outcomes = joinOutcomes(apart);
  // As in `for (ticket = lock(p); ticket; ticket = unlock(p, ticket))`. No path says that it has failed.
  const isTicket =
    result.mayBeTicket && outcomes.length === 1 && !isPlain && returns.every((state) => resultRange(state) === ANY);
  if (isTicket) outcomes[0].learn(outcomes[0].read(outcomes[0].terms.result), VALID_POINTER);
  return {
    outcomes,
    repeatedInLoop: isPlain ? [] : repeatedInLoop.filter(isCounted),
    uncounted: [...obstacles.uncounted, ...guarded.filter(mayBeCallers)],
    unjudged: uncounted,
    unsureBranches: isPlain ? 0 : unsureBranches,
  };
}

/**
 * The locks that are left held on some paths and released too often on others. Mostly two conditions then agree for a
 * reason that is not seen, as the counts of these loops do:
 *
 *     for (i = 0; i < n; i++) lock(&row[i]);
 *     while (i--) unlock(&row[i]);
 */
function offBothWays(holdings: readonly Holding[]): Lock[] {
  const released = holdings.filter(({ status }) => status === Status.Released);
  return holdings
    .filter(({ status, lock }) => status === Status.Held && released.some((other) => mayBeSame(other.lock, lock)))
    .map(({ lock }) => lock);
}

/** The same for a pointer that is stored for the caller, where the other outcomes store an error. */
function followStoredPointers(outcome: LockState, others: readonly LockState[]): void {
  for (const [address, value] of others.length > 0 ? outcome.memory : []) {
    const isError = (other: LockState): boolean => includes(ERROR_CODE, other.rangeOf(other.read(address)));
    if (address.member?.width === 0 && outcome.rangeOf(value) === ANY && others.every(isError))
      outcome.learn(value, VALID_POINTER);
  }
}

/**
 * Where the result says whether a lock is held, it is read as callers read it: what a failure returns is not
 * returned on success, and an error that is only known not to be zero is negative.
 */
function followConventions(outcomes: readonly LockState[], returnType: Type): void {
  const ranges = outcomes.map(resultRange);
  // A lock that was dropped and taken again is held as it was on entry.
  const changes = outcomes.map(({ holdings }) => holdings.filter(({ status }) => status !== Status.Borrowed));
  outcomes.forEach((outcome, index) => {
    const range = ranges[index];
    const others = ranges.filter((_range, each) => !holdTheSame(changes[index], changes[each]));
    followStoredPointers(
      outcome,
      outcomes.filter((_outcome, each) => !holdTheSame(changes[index], changes[each])),
    );
    if (others.length === 0 || range.at(-1) !== Infinity) return;
    const rest = others.reduce(union);
    let narrowed = range;
    if (returnType.kind === TypeKind.Pointer) {
      if (!overlap(rest, POSITIVE)) narrowed = intersection(range, VALID_POINTER);
    } else if (isInteger(returnType) && returnType.plain.signed) {
      if (includes(NEGATIVE, rest)) narrowed = intersection(range, complement(NEGATIVE));
      else if (includes(ZERO, rest) && outcome.holdings.length === 0) narrowed = intersection(range, NEGATIVE);
      else if (includes(ZERO, rest) && outcome.holdings.every(({ status }) => status === Status.Released))
        narrowed = intersection(range, NONZERO);
    }
    if (narrowed !== range && narrowed.length > 0) outcome.learn(outcome.read(outcome.terms.result), narrowed);
  });
}
