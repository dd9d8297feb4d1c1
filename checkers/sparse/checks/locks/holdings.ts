/**
 * How the locks at a point of a function differ from those at its entry. Each difference is a holding:
 *
 *     lock(a);               a is Held
 *     unlock(b);             b is Released
 *     unlock(c); lock(c);    c is Borrowed
 */

import type { FunctionKey } from "../../../facet.ts";
import type { Location } from "../../../finding.ts";
import type { Link } from "../../../summaries/locks.ts";
import { Status } from "../../../summaries/locks.ts";
import type { Position } from "../../lex/position.ts";
import { Likeness, type Lock, likeness } from "./identity.ts";
import { type CallStep, type LockStep, StepKind } from "./steps.ts";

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
  /** For a lock that is not the function's own: an assertion or a name says that it is held all the same. */
  readonly isSaidToBeHeld: boolean;
  /** The step is unchecked, or one of those behind it. */
  readonly isUnchecked: boolean;
  /** A callee that has lost count of such locks is called while it is held, on some path. */
  isUncounted: boolean;
  /** The holdings before and after it was last added. */
  lists: readonly [readonly Holding[], readonly Holding[]] | undefined;
}

/** What a lock step does to the lock that it reaches on some path. */
export function holdingOf(step: LockStep, lock: Lock): Holding {
  const { isUnchecked } = step;
  return {
    lock,
    status: Status.Held,
    step,
    origin: step,
    inner: undefined,
    returnsAt: 0,
    isSaidToBeHeld: false,
    isUnchecked,
    isUncounted: false,
    lists: undefined,
  };
}

/** The functions that have left a holding, the nearest first. */
export function calleesBehind({ step, inner }: Holding): readonly FunctionKey[] {
  if (step.kind === StepKind.Lock) return step.foreign?.through ?? [];
  return inner === undefined ? [step.callee] : [step.callee, ...calleesBehind(inner)];
}

/** From the lock step behind a holding out through the calls that led to it. */
export function linksOf({ step, inner }: Holding): readonly Link<Position | Location>[] {
  if (step.kind === StepKind.Lock && step.foreign !== undefined) return step.foreign.trail;
  const links = inner === undefined ? [] : [...linksOf(inner)];
  const { position, inlined } = step;
  const [what, name] = step.kind === StepKind.Call ? (["call", step.name] as const) : (["step", ""] as const);
  if (inner?.returnsAt) links.push({ what: "return", name, where: inner.returnsAt });
  links.push({ what, name, where: inlined?.position ?? position });
  if (inlined !== undefined) links.push({ what: "call", name: inlined.name, where: position });
  return links;
}

/** The innermost step of this file behind a holding. */
export function causeOf({ step, inner, origin }: Holding): LockStep | CallStep {
  if (origin.foreign === undefined) return origin;
  return inner?.inner === undefined ? step : causeOf(inner);
}

/** The last of the holdings that are most like `lock`. */
export function bestMatch(holdings: readonly Holding[], lock: Lock, status?: Status): Holding | undefined {
  let best: Holding | undefined;
  let bestLikeness = Likeness.Different;
  for (let index = holdings.length - 1; index >= 0 && bestLikeness !== Likeness.Same; index--) {
    const holding = holdings[index];
    if (status !== undefined && status !== holding.status) continue;
    const current = likeness(holding.lock, lock);
    if (current <= bestLikeness) continue;
    best = holding;
    bestLikeness = current;
  }
  return best;
}

export function withHolding(holdings: readonly Holding[], added: Holding): readonly Holding[] {
  const longer = holdings.concat(added);
  added.lists = [holdings, longer];
  return longer;
}

export function without(holdings: readonly Holding[], removed: Holding | undefined): readonly Holding[] {
  if (removed === undefined) return holdings;
  // Locks are mostly released in the reverse order, which then gives back the very list, to be compared at no cost.
  return removed.lists?.[1] === holdings ? removed.lists[0] : holdings.toSpliced(holdings.lastIndexOf(removed), 1);
}

export function isOf(holding: Holding | undefined, lock: Lock): holding is Holding {
  return holding !== undefined && likeness(holding.lock, lock) === Likeness.Same;
}
