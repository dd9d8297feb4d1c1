/**
 * Decides which faults are not reported. A function may be meant to return with a lock taken or released, and a file
 * shows only a part of the program. Here neither function is at fault; each is called the other's partner:
 *
 *     void walk_start(struct table *t) { spin_lock(&t->lock); }
 *     void walk_stop(struct table *t) { spin_unlock(&t->lock); }
 */

import type { FunctionKey } from "../../../summaries/facet.ts";
import { ANSWERED, COMPLETED } from "../../../summaries/locks.ts";
import { contradict } from "../../dataflow/join.ts";
import { resultRange } from "../../dataflow/outcomes.ts";
import { complement, includes, NEGATIVE, POSITIVE } from "../../dataflow/ranges.ts";
import { TermKind } from "../../dataflow/terms.ts";
import { Modifier, TypeKind } from "../../types/type.ts";
import { type Holding, isOf, Status } from "./holdings.ts";
import { areAlike, isPlainPath, isSleeping, type Lock, mayBeSame } from "./identity.ts";
import type { AnalysedFunction } from "./infer.ts";
import type { Fault } from "./judge.ts";
import type { LockState } from "./lock-state.ts";
import { suggestsLockFunction, suggestsOpening } from "./names.ts";
import { Action, StepKind } from "./steps.ts";
import { hasUnrealPaths, isBalanced } from "./summary.ts";

export class Excuses {
  /** The functions that leave something which a caller undoes. */
  private readonly completed: ReadonlySet<FunctionKey>;
  private readonly unbalancedEntryPoints: readonly AnalysedFunction[];
  /** Code that is older than `__acquires_shared` has `__acquires` and `__must_hold` for readers too. */
  private readonly knowsSharedForms: boolean;

  constructor(
    private readonly subjects: readonly AnalysedFunction[],
    /** What callers in other files say of a function. Undefined without an index. */
    private readonly remarksOn: (key: FunctionKey) => readonly string[] | undefined,
  ) {
    this.completed = new Set(
      subjects.flatMap(({ key, ledger }) => [
        ...ledger.completed,
        ...(remarksOn(key)?.includes(COMPLETED) ? [key] : []),
      ]),
    );
    this.knowsSharedForms = subjects.some(({ clauses }) => clauses.some(({ lock }) => lock.mode === "shared"));
    this.unbalancedEntryPoints = subjects.filter(({ isEntryPoint, summary }) => isEntryPoint && !isBalanced(summary));
  }

  cover(subject: AnalysedFunction, fault: Fault): boolean {
    if (fault.kind === "taken twice") return this.isUndoneElsewhere(fault.earlier);
    if (fault.kind === "not acquired" || fault.kind === "not released") return fault.isUnsure;
    if (fault.kind === "taken shared") return !this.knowsSharedForms;
    if (fault.kind === "needed for writing" && !this.knowsSharedForms) {
      return this.subjects.some(({ body }) => body.variable.name === fault.later.origin.callee);
    }
    if (fault.kind !== "left over" || fault.breaksClause) return false;
    // A helper's callers answer for what it leaves.
    if (!subject.isEntryPoint) return true;
    const { holding } = fault;
    if (holding.status === Status.Held) return this.isUndoneElsewhere(holding) || this.keepsOnPurpose(subject, holding);
    if (this.isPerhapsReleased(holding)) return true;
    if (cannotBeCallers(subject, holding)) return false;
    return (
      holding.isSaidToBeHeld ||
      (this.hasOtherCallers(subject) && isLeftToCallers(subject, holding)) ||
      mayHaveComeLocked(subject, holding) ||
      usesCallersLock(subject, holding) ||
      wrapsConditionWait(holding) ||
      this.isUndoneElsewhere(holding) ||
      (holding.status === Status.Released && isPredictable(subject, holding) && this.hasPartner(subject, holding))
    );
  }

  /**
   * An inline function of a header takes the lock and nothing in the unit releases it, or the other way round.
   *
   *     static inline void dev_lock(struct dev *d) { mutex_lock(&d->mutex); }
   *     void dev_unlock(struct dev *d);
   */
  private isUndoneElsewhere(holding: Holding): boolean {
    return holding.origin.isWrapped && !this.subjects.some((subject) => undoes(subject, holding));
  }

  /** With an index, each caller that is known is held to what a function needs, and of a callback's others nothing is. */
  private hasOtherCallers({ key, body }: AnalysedFunction): boolean {
    const remarks = this.remarksOn(key);
    return (
      remarks !== undefined && (remarks.includes(ANSWERED) || (body.variable.modifiers & Modifier.Addressable) !== 0)
    );
  }

  /** A callee sometimes releases the lock, and when is not understood. */
  private isPerhapsReleased({ status, step, inner }: Holding): boolean {
    if (status !== Status.Released || inner === undefined || step.kind !== StepKind.Call) return false;
    return (hasUnrealPaths(step.summary) && !outcomesDiffer(step, inner)) || this.isPerhapsReleased(inner);
  }

  private keepsOnPurpose(subject: AnalysedFunction, holding: Holding): boolean {
    const {
      key,
      body: { variable },
    } = subject;
    const isAlone = !this.completed.has(key) && this.unbalancedEntryPoints.length === 1;
    if (isAlone && !suggestsLockFunction(variable.name)) return false;
    if (!isPredictable(subject, holding) || keepsOnlyOnFailure(subject, holding.lock)) return false;
    if (this.completed.has(key) || isConditionalLock(subject, holding.lock)) return true;
    if (!this.hasPartner(subject, holding)) return false;
    // Beside `walk_start` and `walk_stop`, a third function that keeps the lock is more likely a leak than a second start.
    const hasLikelierPartner = this.unbalancedEntryPoints.some(
      (other) => announcesLocking(other) && handsOver(other, holding.lock, Status.Held),
    );
    return announcesLocking(subject) || !hasLikelierPartner;
  }

  /** A caller undoes what it leaves, or another entry point does the opposite. */
  private hasPartner(subject: AnalysedFunction, { lock, status }: Holding): boolean {
    if (this.completed.has(subject.key)) return true;
    const isPartner = (other: AnalysedFunction): boolean =>
      other !== subject && handsOver(other, lock, oppositeOf(status));
    return handsOver(subject, lock, status) && this.unbalancedEntryPoints.some(isPartner);
  }
}

/** Whether callers in other files can be held to what a function leaves. */
export function isLeftToCallers(subject: AnalysedFunction, holding: Holding): boolean {
  switch (holding.status) {
    case Status.Held:
      return isPredictable(subject, holding) && !keepsOnlyOnFailure(subject, holding.lock);
    case Status.Released:
      return isPredictable(subject, holding) && !cannotBeCallers(subject, holding);
    case Status.Borrowed:
      // No caller is blamed for such a pause; see `usesCallersLock`.
      return holding.origin.action !== Action.Release || holding.lock.kind === "";
  }
}

function oppositeOf(status: Status): Status {
  return status === Status.Held ? Status.Released : Status.Held;
}

function leftBy({ summary }: AnalysedFunction): Holding[] {
  return summary.outcomes.flatMap(({ holdings }) => holdings);
}

function countIn({ holdings }: LockState, lock: Lock, status: Status): number {
  return holdings.filter((holding) => holding.status === status && mayBeSame(holding.lock, lock)).length;
}

/** Whether the function, on some path, does the opposite of what left the holding. */
function undoes({ ledger }: AnalysedFunction, { lock, status }: Holding): boolean {
  return status === Status.Held ? ledger.hasReleased(lock) : ledger.hasTaken(lock);
}

/**
 * Whether a caller can know, from the result or from what it passed, if the function has left this holding. Here it can:
 *
 *     lock(l);
 *     if (busy) { unlock(l); return -EBUSY; }
 *     return 0;
 */
function isPredictable(subject: AnalysedFunction, holding: Holding): boolean {
  const isInLoop = subject.summary.repeatedInLoop.some((repeated) => mayBeSame(repeated.lock, holding.lock));
  return isInLoop || !undoes(subject, holding) || outcomesDiffer(subject, holding);
}

/** Whether something that is known tells the outcomes that leave this holding from those that do not. */
function outcomesDiffer(
  { summary: { outcomes } }: Pick<AnalysedFunction, "summary">,
  { lock, status }: Holding,
): boolean {
  const counts = outcomes.map((outcome) => countIn(outcome, lock, status));
  return outcomes.every((one, first) =>
    outcomes.every(
      (other, second) => counts[first] <= counts[second] || contradict(one, other) || contradict(other, one),
    ),
  );
}

/** Whether it predictably leaves such a holding, and never in exchange for another lock. */
function handsOver(subject: AnalysedFunction, lock: Lock, status: Status): boolean {
  const left = leftBy(subject);
  return (
    left.every((holding) => holding.status !== oppositeOf(status)) &&
    left.some((holding) => holding.status === status && areAlike(holding.lock, lock) && isPredictable(subject, holding))
  );
}

/** The function has waited for the lock before, which it could not do if its caller held it. */
function cannotBeCallers({ summary }: AnalysedFunction, holding: Holding): boolean {
  return summary.outcomes.some(
    ({ holdings, taken }) => holdings.includes(holding) && taken.some((other) => isOf(other, holding.lock)),
  );
}

/** The lock belongs to an object that unseen code gave it, as in `p = find_locked(id); unlock(&p->lock);`. */
function mayHaveComeLocked({ ledger }: AnalysedFunction, { lock, status }: Holding): boolean {
  return !isPlainPath(lock) && (status === Status.Borrowed || !ledger.acquired.has(lock.key));
}

/**
 * It does other work too, and lets go of a lock that its caller may well hold. Any lock of the table may be dropped for a
 * while, and a sleeping lock or RCU for good.
 *
 *     spin_unlock(&q->lock);
 *     schedule();
 *     spin_lock(&q->lock);
 */
function usesCallersLock(subject: AnalysedFunction, holding: Holding): boolean {
  const { status, lock, origin } = holding;
  if (origin.action !== Action.Release || lock.kind === "" || !subject.survey.callsOthers) return false;
  if (status === Status.Borrowed) return true;
  const leaks = leftBy(subject).some((other) => other.status === Status.Held);
  // Functions that are called with a sleeping lock held are not annotated, and any callee may have entered RCU.
  return (isSleeping(lock) || lock.kind === "rcu") && !leaks && isPredictable(subject, holding);
}

/** The mutex is itself a parameter, as in `void wait_on(cond *c, mutex *m) { pthread_cond_wait(c, m); }`. */
function wrapsConditionWait({ origin, lock }: Holding): boolean {
  return origin.action === Action.Require && lock.kind === "pthread" && lock.key.kind === TermKind.Parameter;
}

function keepsOnlyOnFailure({ summary: { outcomes } }: AnalysedFunction, lock: Lock): boolean {
  const keeping = outcomes.filter((outcome) => countIn(outcome, lock, Status.Held) > 0);
  return keeping.length < outcomes.length && keeping.every((outcome) => includes(NEGATIVE, resultRange(outcome)));
}

/** It is named for locking, and returns without the lock only to report failure. */
function isConditionalLock({ body, summary: { outcomes } }: AnalysedFunction, lock: Lock): boolean {
  const results = outcomes.filter((outcome) => countIn(outcome, lock, Status.Held) === 0).map(resultRange);
  const failure = body.returnType.kind === TypeKind.Pointer ? complement(POSITIVE) : NEGATIVE;
  return (
    suggestsLockFunction(body.variable.name) &&
    results.length > 0 &&
    results.every((result) => includes(failure, result))
  );
}

function announcesLocking({ body, clauses }: AnalysedFunction): boolean {
  return clauses.some(({ entry, exit }) => exit > entry) || suggestsOpening(body.variable.name);
}
