/**
 * Decides which faults are not reported. A function may be meant to return with a lock taken or released, and a file
 * shows only a part of the program. Here neither function is at fault; each is called the other's partner:
 *
 *     void walk_start(struct table *t) { spin_lock(&t->lock); }
 *     void walk_stop(struct table *t) { spin_unlock(&t->lock); }
 */

import { type FunctionKey, isMemberKey } from "../../../facet.ts";
import { Action, ANSWERED, COMPLETED, Status } from "../../../summaries/locks.ts";
import { contradict } from "../../dataflow/join.ts";
import { resultRange } from "../../dataflow/outcomes.ts";
import { complement, includes, NEGATIVE, POSITIVE } from "../../dataflow/ranges.ts";
import { TermKind } from "../../dataflow/terms.ts";
import { Modifier, TypeKind } from "../../types/type.ts";
import { type Holding, isOf } from "./holdings.ts";
import { areAlike, isPlainPath, isSleeping, type Lock, mayBeSame } from "./identity.ts";
import type { AnalysedFunction } from "./infer.ts";
import type { Fault } from "./judge.ts";
import type { LockState } from "./lock-state.ts";
import { suggestsLockFunction, suggestsOpening } from "./names.ts";
import { StepKind } from "./steps.ts";
import { hasUnrealPaths, isBalanced } from "./summary.ts";
import { ITERATOR_MEMBERS } from "./table.ts";

export class Excuses {
  /** The functions that leave something which a caller undoes. */
  private readonly completed: ReadonlySet<FunctionKey>;
  private readonly unbalancedEntryPoints: readonly AnalysedFunction[];
  /** Code that is older than `__acquires_shared` has `__acquires` and `__must_hold` for readers too. */
  private readonly knowsSharedForms: boolean;
  /** A whole tree is gated on few findings, so with an index those are withheld that are seldom bugs. */
  private readonly hasIndex: boolean;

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
    this.hasIndex = remarksOn("") !== undefined;
    this.knowsSharedForms = subjects.some(({ clauses }) => clauses.some(({ lock }) => lock.mode === "shared"));
    this.unbalancedEntryPoints = subjects.filter(({ isEntryPoint, summary }) => isEntryPoint && !isBalanced(summary));
  }

  cover(subject: AnalysedFunction, fault: Fault): boolean {
    if (fault.kind === "taken twice")
      return this.isUndoneElsewhere(fault.earlier) || dependsOnUnsureCallee(fault.later);
    if (fault.kind === "not released" && this.releasesNothing(subject, fault.lock)) return false;
    if (fault.kind === "not acquired" || fault.kind === "not released")
      return fault.isUnsure || (this.hasIndex && this.isToken(subject, fault.lock));
    if (fault.kind === "taken shared") return !this.knowsSharedForms;
    if (fault.kind === "needed for writing" && !this.knowsSharedForms) {
      return this.subjects.some(({ body }) => body.variable.name === fault.later.origin.callee);
    }
    if (fault.kind !== "left over" || fault.breaksClause) return false;
    // A helper's callers answer for what it leaves.
    if (!subject.isEntryPoint) return true;
    const { holding } = fault;
    if (this.hasIndex && hasManyUnsureBranches(subject) && this.dependsOnCalleesPath(holding)) return true;
    if (holding.status === Status.Held)
      return this.isUndoneElsewhere(holding) || this.keepsOnPurpose(subject, holding) || this.isIterator(subject);
    if (this.isPerhapsReleased(holding)) return true;
    if (cannotBeCallers(subject, holding)) return false;
    return (
      holding.isSaidToBeHeld ||
      this.isCallback(subject) ||
      (this.remarksOn(subject.key)?.includes(ANSWERED) === true && isLeftToCallers(subject, holding)) ||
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

  /** Its annotation names a lock loosely, but another function takes a real one under that name, and this one calls nothing. */
  private releasesNothing({ survey, summary }: AnalysedFunction, lock: Lock): boolean {
    const takesIt = (other: AnalysedFunction): boolean =>
      other.clauses.some(({ lock: { key }, entry, exit }) => key === lock.key && exit > entry) &&
      leftBy(other).some((holding) => holding.status === Status.Held && holding.lock.kind !== "");
    const isIdle = summary.outcomes.every(({ holdings, doubtful }) => holdings.length + doubtful.length === 0);
    return lock.isUnresolved === true && isIdle && !survey.callsOthers && this.subjects.some(takesIt);
  }

  /** Not all its callers are known, so they may hold any lock. Never without an index. */
  private isCallback({ key, body }: AnalysedFunction): boolean {
    const remarks = this.remarksOn(key);
    return (
      remarks !== undefined && (remarks.some(isMemberKey) || (body.variable.modifiers & Modifier.Addressable) !== 0)
    );
  }

  private isIterator({ key }: AnalysedFunction): boolean {
    return this.remarksOn(key)?.some((remark) => ITERATOR_MEMBERS.includes(remark)) === true;
  }

  /** Two functions of the file make a lock of what is none, as `enter(token)` and `leave(token)` do by annotations alone. */
  private isToken(subject: AnalysedFunction, lock: Lock): boolean {
    const touches = ({ ledger }: AnalysedFunction): boolean =>
      ledger.acquired.has(lock.key) || ledger.released.has(lock.key);
    const gainOf = ({ clauses }: AnalysedFunction): number =>
      clauses.reduce((sum, each) => sum + (each.lock.key.name === lock.key.name ? each.exit - each.entry : 0), 0);
    return (
      lock.key.kind === TermKind.Parameter &&
      subject.survey.usesTable &&
      !touches(subject) &&
      this.subjects.some((other) => gainOf(other) === -gainOf(subject) && other.survey.usesTable)
    );
  }

  /**
   * Whether it rests on which way a callee, inlined or not, has gone. A leak does so only where the callee is meant to leave the lock:
   * it is in another file, or its other callers show it.
   */
  private dependsOnCalleesPath(holding: Holding): boolean {
    const { step, inner, status, origin } = holding;
    if (inner === undefined || step.kind !== StepKind.Call)
      return status === Status.Released && (step.isWrapped || step.inlined !== undefined);
    const isMeant = status !== Status.Held || origin.foreign !== undefined || this.completed.has(step.callee);
    return (isMeant && step.summary.outcomes.length > 1) || this.dependsOnCalleesPath(inner);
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
    // Any function that leaves RCU would do as a partner.
    if (holding.lock.kind === "rcu") return announcesLocking(subject);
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

const MANY_UNSURE_BRANCHES = 6;

function hasManyUnsureBranches({ summary }: AnalysedFunction): boolean {
  return summary.unsureBranches > MANY_UNSURE_BRANCHES;
}

/** A callee with many unsure branches waits for the lock on some of its paths only. */
function dependsOnUnsureCallee({ step, lock }: Holding): boolean {
  if (step.kind !== StepKind.Call || !hasUnrealPaths(step.summary)) return false;
  return !step.summary.outcomes.every(({ taken }) => taken.some((other) => areAlike(other.lock, lock)));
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
