/**
 * Decides which faults are not reported. A function may be meant to return with a lock taken or released, and a file
 * shows only a part of the program. Here neither function is at fault; each is called the other's partner:
 *
 *     void walk_start(struct table *t) { spin_lock(&t->lock); }
 *     void walk_stop(struct table *t) { spin_unlock(&t->lock); }
 */

import { type FunctionKey, isMemberKey } from "../../../facet.ts";
import { Action, ANSWERED, Status } from "../../../summaries/locks.ts";
import { TermKind } from "../../dataflow/terms.ts";
import { Modifier, TypeKind } from "../../types/type.ts";
import { Completions, saysCompleted } from "./completions.ts";
import type { Holding } from "./holdings.ts";
import { areAlike, areNamedAlike, isPlainPath, isSleeping, type Lock } from "./identity.ts";
import type { AnalysedFunction } from "./infer.ts";
import type { Fault } from "./judge.ts";
import {
  cannotBeCallers,
  handsOver,
  isConditional,
  isConditionalLock,
  isLeftToCallers,
  isPredictable,
  keepsOnFailure,
  leftBy,
  oppositeOf,
  outcomesDiffer,
  resultsDiffer,
  undoes,
} from "./leavings.ts";
import { suggestsLockFunction, suggestsOpening } from "./names.ts";
import { StepKind } from "./steps.ts";
import { hasUnrealPaths, isBalanced } from "./summary.ts";
import { ITERATOR_MEMBERS } from "./table.ts";

export class Excuses {
  /** By the callers in this file. */
  readonly completed = new Completions();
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
    for (const { ledger } of subjects) this.completed.include(ledger.completed);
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
    const { holding } = fault;
    if (this.pilesUp(subject, holding)) return false;
    // A helper's callers answer for what it leaves.
    if (!subject.isEntryPoint) return holding.status !== Status.Held || !this.isLostInCallers(subject, holding);
    if (this.hasIndex && hasManyUnsureBranches(subject) && this.dependsOnCalleesPath(holding)) return true;
    if (holding.status === Status.Held)
      return (
        this.returnsLockedObject(subject, holding) ||
        this.isUndoneElsewhere(holding) ||
        this.keepsOnPurpose(subject, holding) ||
        this.isIterator(subject, holding)
      );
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

  private isCompleted(key: FunctionKey, lock?: Lock): boolean {
    return saysCompleted([...(this.completed.remarks.get(key) ?? []), ...(this.remarksOn(key) ?? [])], lock);
  }

  /** A loop takes the lock again and again, and no loop of the file releases such locks. */
  private pilesUp(subject: AnalysedFunction, holding: Holding): boolean {
    const { step, lock, status } = holding;
    const repeats = ({ ledger: { repeatedInLoop } }: AnalysedFunction): boolean =>
      repeatedInLoop.some((each) => each.status === Status.Released && areAlike(each.lock, lock));
    return (
      status === Status.Held &&
      step.kind === StepKind.Lock &&
      subject.ledger.repeatedInLoop.some((each) => each.step === step) &&
      (undoes(subject, holding) || !announcesLocking(subject)) &&
      !this.subjects.some(repeats)
    );
  }

  /** No caller releases the lock that a helper keeps, and none returns with it: they lose count, or never return. */
  private isLostInCallers({ key, body }: AnalysedFunction, { lock, origin }: Holding): boolean {
    if (this.isCompleted(key, lock) || suggestsLockFunction(body.variable.name)) return false;
    const callers = this.subjects.filter(({ ledger }) => ledger.called.has(key));
    const passesItOn = (other: AnalysedFunction): boolean =>
      leftBy(other).some((each) => each.origin === origin && !each.isUnchecked);
    return callers.some(({ obstacle }) => obstacle === undefined) && !this.unbalancedEntryPoints.some(passesItOn);
  }

  /**
   * An inline function of a header takes the lock and nothing in the unit releases it, or the other way round. An
   * index would show the release.
   *
   *     static inline void dev_lock(struct dev *d) { mutex_lock(&d->mutex); }
   *     void dev_unlock(struct dev *d);
   */
  private isUndoneElsewhere(holding: Holding): boolean {
    if (this.hasIndex && holding.status === Status.Held) return false;
    return holding.origin.isWrapped && !this.subjects.some((subject) => undoes(subject, holding));
  }

  /**
   * Its annotation names a lock loosely, but neither it nor a callee releases any. Without an index it must call nothing,
   * and another function must take a real lock under that name.
   */
  private releasesNothing({ survey, summary }: AnalysedFunction, lock: Lock): boolean {
    const takesIt = (other: AnalysedFunction): boolean =>
      other.clauses.some(({ lock: { key }, entry, exit }) => key === lock.key && exit > entry) &&
      leftBy(other).some((holding) => holding.status === Status.Held && holding.lock.kind !== "");
    const isIdle = summary.outcomes.every(({ holdings, doubtful }) => holdings.length + doubtful.length === 0);
    return (
      lock.isUnresolved === true && isIdle && (this.hasIndex || (!survey.callsOthers && this.subjects.some(takesIt)))
    );
  }

  /** Not all its callers are known, so they may hold any lock. Never without an index. */
  private isCallback({ key, body }: AnalysedFunction): boolean {
    const remarks = this.remarksOn(key);
    return (
      remarks !== undefined && (remarks.some(isMemberKey) || (body.variable.modifiers & Modifier.Addressable) !== 0)
    );
  }

  /** Its `stop` is in the file that takes the lock. */
  private isIterator({ key }: AnalysedFunction, { lock, origin }: Holding): boolean {
    const releasesIt = (other: AnalysedFunction): boolean =>
      leftBy(other).some((each) => each.status === Status.Released && areNamedAlike(each.lock, lock));
    return (
      this.remarksOn(key)?.some((remark) => ITERATOR_MEMBERS.includes(remark)) === true &&
      (origin.foreign !== undefined || this.unbalancedEntryPoints.some(releasesIt))
    );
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
   * Whether it rests on which way a callee, inlined or not, has gone. A leak does so only where the callee is meant to leave
   * the lock, and its result does not say when it has.
   */
  private dependsOnCalleesPath(holding: Holding): boolean {
    const { step, inner, status } = holding;
    if (inner === undefined || step.kind !== StepKind.Call)
      return status === Status.Released && (step.isWrapped || step.inlined !== undefined);
    const isInDoubt =
      status === Status.Held
        ? this.isHandedOver(holding) && !resultsDiffer(step, inner)
        : step.summary.outcomes.length > 1;
    return isInDoubt || this.dependsOnCalleesPath(inner);
  }

  /** It passes on what it got: `rq = request_create(); if (!IS_ERR(rq)) prepare(rq); return rq;`. */
  private returnsLockedObject(subject: AnalysedFunction, holding: Holding): boolean {
    return (
      this.hasIndex &&
      (hasManyUnsureBranches(subject) || !undoes(subject, holding)) &&
      subject.body.returnType.kind === TypeKind.Pointer &&
      holding.inner !== undefined &&
      this.isHandedOver(holding) &&
      !this.remarksOn(subject.key)?.includes(ANSWERED) &&
      isConditional(subject, holding) &&
      resultsDiffer(subject, holding) &&
      !keepsOnFailure(subject, holding.lock)
    );
  }

  /** Whether all the callees behind a holding are meant to leave it: they are in another file, or other callers show it. */
  private isHandedOver({ step, inner, origin }: Holding): boolean {
    if (inner === undefined || step.kind !== StepKind.Call) return true;
    return (
      (inner.inner === undefined && origin.foreign !== undefined) ||
      (this.isCompleted(step.callee, inner.lock) && this.isHandedOver(inner))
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
    const isAlone = !this.isCompleted(key) && this.unbalancedEntryPoints.length === 1;
    if (isAlone && !suggestsLockFunction(variable.name)) return false;
    if (!isPredictable(subject, holding) || keepsOnFailure(subject, holding.lock)) return false;
    // Callers that undo a part of what it leaves would undo the rest too.
    if (this.isCompleted(key)) return this.isCompleted(key, holding.lock);
    if (isConditionalLock(subject, holding.lock)) return true;
    if (!this.hasPartner(subject, holding)) return false;
    // Any function that leaves RCU would do as a partner.
    if (holding.lock.kind === "rcu") return announcesLocking(subject);
    // Beside `walk_start` and `walk_stop`, a third function that keeps the lock is more likely a leak than a second start.
    const isRival = (other: AnalysedFunction): boolean =>
      announcesLocking(other) || (this.hasIndex && leftBy(other).every(({ origin }) => origin !== holding.origin));
    const hasLikelierPartner = this.unbalancedEntryPoints.some(
      (other) => isRival(other) && handsOver(other, holding.lock, Status.Held),
    );
    return announcesLocking(subject) || !hasLikelierPartner;
  }

  /** A caller undoes what it leaves, or another entry point does the opposite. */
  private hasPartner(subject: AnalysedFunction, { lock, status }: Holding): boolean {
    if (this.isCompleted(subject.key, lock)) return true;
    // One that releases whichever lock it is given would do as a partner for any function.
    const fits = status === Status.Held && !suggestsLockFunction(subject.body.variable.name) ? areNamedAlike : areAlike;
    const isPartner = (other: AnalysedFunction): boolean =>
      other !== subject && handsOver(other, lock, oppositeOf(status), fits);
    return handsOver(subject, lock, status) && this.unbalancedEntryPoints.some(isPartner);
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

function announcesLocking({ body, clauses }: AnalysedFunction): boolean {
  return clauses.some(({ entry, exit }) => exit > entry) || suggestsOpening(body.variable.name);
}
