/** What one function's outcomes show of the locks that it leaves: whether that looks like a contract, or like an accident. */
import { Action, Status } from "../../../summaries/locks.ts";
import { contradict } from "../../dataflow/join.ts";
import { resultRange } from "../../dataflow/outcomes.ts";
import { complement, includes, NEGATIVE, overlap, POSITIVE } from "../../dataflow/ranges.ts";
import { TypeKind } from "../../types/type.ts";
import { type Holding, isOf } from "./holdings.ts";
import { areAlike, type Lock, mayBeSame } from "./identity.ts";
import type { AnalysedFunction } from "./infer.ts";
import type { LockState } from "./lock-state.ts";
import { suggestsLockFunction } from "./names.ts";
import type { Summary } from "./summary.ts";

/** Whether callers in other files can be held to what a function leaves. */
export function isLeftToCallers(subject: AnalysedFunction, holding: Holding): boolean {
  switch (holding.status) {
    case Status.Held:
      return isPredictable(subject, holding) && !keepsOnFailure(subject, holding.lock);
    case Status.Released:
      return isPredictable(subject, holding) && !cannotBeCallers(subject, holding);
    case Status.Borrowed:
      // No caller is blamed for such a pause; see `usesCallersLock`.
      return holding.origin.action !== Action.Release || holding.lock.kind === "";
  }
}

export function oppositeOf(status: Status): Status {
  return status === Status.Held ? Status.Released : Status.Held;
}

export function leftBy({ summary }: AnalysedFunction): Holding[] {
  return summary.outcomes.flatMap(({ holdings }) => holdings);
}

function countIn({ holdings }: LockState, lock: Lock, status: Status): number {
  return holdings.filter((holding) => holding.status === status && mayBeSame(holding.lock, lock)).length;
}

/** Whether the function, on some path, does the opposite of what left the holding. */
export function undoes({ ledger }: AnalysedFunction, { lock, status }: Holding): boolean {
  return status === Status.Held ? ledger.hasReleased(lock) : ledger.hasTaken(lock);
}

/**
 * Whether a caller can know, from the result or from what it passed, if the function has left this holding. Here it can:
 *
 *     lock(l);
 *     if (busy) { unlock(l); return -EBUSY; }
 *     return 0;
 */
export function isPredictable(subject: AnalysedFunction, holding: Holding): boolean {
  return !undoes(subject, holding) || outcomesDiffer(subject, holding);
}

/** Whether `differ` tells the outcomes that leave this holding from those that do not. */
function areToldApart(
  { outcomes }: Summary,
  { lock, status }: Holding,
  differ: (one: LockState, other: LockState) => boolean,
): boolean {
  const counts = outcomes.map((outcome) => countIn(outcome, lock, status));
  return outcomes.every((one, first) =>
    outcomes.every((other, second) => counts[first] <= counts[second] || differ(one, other)),
  );
}

export function resultsDiffer({ summary }: Pick<AnalysedFunction, "summary">, holding: Holding): boolean {
  return areToldApart(summary, holding, (one, other) => !overlap(resultRange(one), resultRange(other)));
}

/** In anything that is known. */
export function outcomesDiffer({ summary }: Pick<AnalysedFunction, "summary">, holding: Holding): boolean {
  return areToldApart(summary, holding, (one, other) => contradict(one, other) || contradict(other, one));
}

/** Whether it predictably leaves such a holding, and never in exchange for another lock. */
export function handsOver(subject: AnalysedFunction, lock: Lock, status: Status, fits = areAlike): boolean {
  const left = leftBy(subject);
  return (
    left.every((holding) => holding.status !== oppositeOf(status)) &&
    left.some((holding) => holding.status === status && fits(holding.lock, lock) && isPredictable(subject, holding))
  );
}

/** The function has waited for the lock before, which it could not do if its caller held it. */
export function cannotBeCallers({ summary }: AnalysedFunction, holding: Holding): boolean {
  return summary.outcomes.some(
    ({ holdings, taken }) => holdings.includes(holding) && taken.some((other) => isOf(other, holding.lock)),
  );
}

export function isConditional({ summary: { outcomes } }: AnalysedFunction, { lock, status }: Holding): boolean {
  return outcomes.some((outcome) => countIn(outcome, lock, status) === 0);
}

/** Only when it fails, or after one failure and not after another. */
export function keepsOnFailure({ summary: { outcomes } }: AnalysedFunction, lock: Lock): boolean {
  const fails = (outcome: LockState): boolean => includes(NEGATIVE, resultRange(outcome));
  const keeping = outcomes.filter((outcome) => countIn(outcome, lock, Status.Held) > 0);
  const others = outcomes.filter((outcome) => !keeping.includes(outcome));
  return (others.length > 0 && keeping.every(fails)) || (keeping.some(fails) && others.some(fails));
}

/** It is named for locking, and returns without the lock only to report failure. */
export function isConditionalLock({ body, summary: { outcomes } }: AnalysedFunction, lock: Lock): boolean {
  const results = outcomes.filter((outcome) => countIn(outcome, lock, Status.Held) === 0).map(resultRange);
  const failure = body.returnType.kind === TypeKind.Pointer ? complement(POSITIVE) : NEGATIVE;
  return (
    suggestsLockFunction(body.variable.name) &&
    results.length > 0 &&
    results.every((result) => includes(failure, result))
  );
}
