/** The locks that a state holds or owes. */
import type { Position } from "../../lex/position.ts";
import type { CallStep, LockStep } from "./flow.ts";
import { Likeness, type Lock, likeness } from "./identity.ts";

export const enum Status {
  Held,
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
  /** For a lock that is not the function's own: something says that it is held all the same. */
  readonly isVouchedFor: boolean;
}

/** The last of the holdings that are most like `lock`. */
export function bestMatch(holdings: readonly Holding[], lock: Lock, status?: Status): Holding | undefined {
  let best: Holding | undefined;
  let bestLikeness = Likeness.Possible;
  for (const holding of holdings) {
    const current = (status ?? holding.status) === holding.status ? likeness(holding.lock, lock) : Likeness.Different;
    if (current < bestLikeness) continue;
    best = holding;
    bestLikeness = current;
  }
  return best;
}

export function without(holdings: readonly Holding[], removed: Holding | undefined): readonly Holding[] {
  return removed === undefined ? holdings : holdings.toSpliced(holdings.indexOf(removed), 1);
}

export function isOf(holding: Holding | undefined, lock: Lock): holding is Holding {
  return holding !== undefined && likeness(holding.lock, lock) === Likeness.Same;
}
