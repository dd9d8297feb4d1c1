/** Tells a function that means to change what is held, or whose other half is not seen, from one that is at fault. */
import type { Variable } from "../../types/tree.ts";
import { TypeKind } from "../../types/type.ts";
import { Action, StepKind } from "./flow.ts";
import { type Holding, isOf, Status } from "./holdings.ts";
import { areAlike, isSettled, isSleeping, type Lock, mayBeSame } from "./identity.ts";
import type { Subject } from "./infer.ts";
import { contradict } from "./join.ts";
import type { Fault } from "./judge.ts";
import { suggestsLockFunction, suggestsOpening } from "./names.ts";
import { complement, includes, NEGATIVE, POSITIVE } from "./ranges.ts";
import type { State } from "./state.ts";
import { isBalanced, isGuesswork, resultRange } from "./summary.ts";

export class Intent {
  private readonly byVariable: ReadonlyMap<Variable, Subject>;
  /** The functions that leave something which a caller in the unit undoes. */
  private readonly completed: ReadonlySet<Variable>;
  private readonly unbalancedEntryPoints: readonly Subject[];

  constructor(private readonly subjects: readonly Subject[]) {
    this.byVariable = new Map(subjects.map((subject) => [subject.body.variable, subject]));
    this.completed = new Set(subjects.flatMap(({ ledger }) => [...ledger.completed]));
    this.unbalancedEntryPoints = subjects.filter(({ isEntryPoint, summary }) => isEntryPoint && !isBalanced(summary));
  }

  excuses(subject: Subject, fault: Fault): boolean {
    if (fault.kind === "taken twice") return this.isHalfSeen(fault.earlier);
    if (fault.kind !== "left over" || fault.breaksClause) return false;
    // A helper's callers answer for what it leaves.
    if (!subject.isEntryPoint) return true;
    const { holding } = fault;
    if (holding.status === Status.Held) return this.isHalfSeen(holding) || this.keepsOnPurpose(subject, holding);
    if (this.isPerhapsReleased(holding)) return true;
    if (cannotBeCallers(subject, holding)) return false;
    return (
      holding.isVouchedFor ||
      mayHaveComeLocked(subject, holding) ||
      usesCallersLock(subject, holding) ||
      this.isHalfSeen(holding) ||
      (holding.status === Status.Released && isPredictable(subject, holding) && this.hasPartner(subject, holding))
    );
  }

  /** A header's inline function does one half, and nothing in the unit does the other: that is in another file. */
  private isHalfSeen(holding: Holding): boolean {
    return holding.origin.isWrapped && !this.subjects.some((subject) => undoes(subject, holding));
  }

  /** A callee sometimes releases the lock, and when is not understood. */
  private isPerhapsReleased({ status, step, inner }: Holding): boolean {
    if (status !== Status.Released || inner === undefined || step.kind !== StepKind.Call) return false;
    const callee = this.byVariable.get(step.callee) as Subject;
    return (isGuesswork(callee.summary) && !outcomesDiffer(callee, inner)) || this.isPerhapsReleased(inner);
  }

  private keepsOnPurpose(subject: Subject, holding: Holding): boolean {
    if (!isPredictable(subject, holding) || keepsOnlyOnFailure(subject, holding.lock)) return false;
    if (this.completed.has(subject.body.variable) || isConditionalLock(subject, holding.lock)) return true;
    if (!this.hasPartner(subject, holding)) return false;
    // The partner may be spoken for.
    const hasRival = this.unbalancedEntryPoints.some(
      (other) => announcesLocking(other) && handsOver(other, holding.lock, Status.Held),
    );
    return announcesLocking(subject) || !hasRival;
  }

  /** A caller in the unit undoes what it leaves, or another entry point does the opposite. */
  private hasPartner(subject: Subject, { lock, status }: Holding): boolean {
    if (this.completed.has(subject.body.variable)) return true;
    const isPartner = (other: Subject): boolean => other !== subject && handsOver(other, lock, oppositeOf(status));
    return handsOver(subject, lock, status) && this.unbalancedEntryPoints.some(isPartner);
  }
}

function oppositeOf(status: Status): Status {
  return status === Status.Held ? Status.Released : Status.Held;
}

function leftBy({ summary }: Subject): Holding[] {
  return summary.outcomes.flatMap(({ holdings }) => holdings);
}

function countIn({ holdings }: State, lock: Lock, status: Status): number {
  return holdings.filter((holding) => holding.status === status && mayBeSame(holding.lock, lock)).length;
}

/** Whether the function, on some path, does the opposite of what left the holding. */
function undoes({ ledger }: Subject, { lock, status }: Holding): boolean {
  return status === Status.Held ? ledger.hasReleased(lock) : ledger.hasTaken(lock);
}

/** Whether a caller can know, from the result or from what it passed, if the function has left this holding. */
function isPredictable(subject: Subject, holding: Holding): boolean {
  const isPiled = subject.summary.piles.some((pile) => mayBeSame(pile.lock, holding.lock));
  return isPiled || !undoes(subject, holding) || outcomesDiffer(subject, holding);
}

/** Whether something that is known tells the outcomes that leave this holding from those that do not. */
function outcomesDiffer({ summary: { outcomes } }: Subject, { lock, status }: Holding): boolean {
  const counts = outcomes.map((outcome) => countIn(outcome, lock, status));
  return outcomes.every((one, first) =>
    outcomes.every(
      (other, second) => counts[first] <= counts[second] || contradict(one, other) || contradict(other, one),
    ),
  );
}

/** Whether it predictably leaves such a holding, and never in exchange for another lock. */
function handsOver(subject: Subject, lock: Lock, status: Status): boolean {
  const left = leftBy(subject);
  return (
    left.every((holding) => holding.status !== oppositeOf(status)) &&
    left.some((holding) => holding.status === status && areAlike(holding.lock, lock) && isPredictable(subject, holding))
  );
}

/** The function has waited for the lock before, which it could not do if its caller held it. */
function cannotBeCallers({ summary }: Subject, holding: Holding): boolean {
  return summary.outcomes.some(
    ({ holdings, taken }) => holdings.includes(holding) && taken.some((other) => isOf(other, holding.lock)),
  );
}

/** The lock belongs to an object that other code handed over. */
function mayHaveComeLocked({ ledger }: Subject, { lock, status }: Holding): boolean {
  return !isSettled(lock) && (status === Status.Borrowed || !ledger.acquired.has(lock.key));
}

/** As part of other work it lets go of its caller's lock: of any in the table for a while, or of some for good. */
function usesCallersLock(subject: Subject, holding: Holding): boolean {
  const { status, lock, origin } = holding;
  if (origin.action !== Action.Release || lock.kind === "" || !subject.survey.callsOthers) return false;
  if (status === Status.Borrowed) return true;
  const leaks = leftBy(subject).some((other) => other.status === Status.Held);
  // Functions that are called with a sleeping lock held are not annotated, and any callee may have entered RCU.
  return (isSleeping(lock) || lock.kind === "rcu") && !leaks && isPredictable(subject, holding);
}

function keepsOnlyOnFailure({ summary: { outcomes } }: Subject, lock: Lock): boolean {
  const keeping = outcomes.filter((outcome) => countIn(outcome, lock, Status.Held) > 0);
  return keeping.length < outcomes.length && keeping.every((outcome) => includes(NEGATIVE, resultRange(outcome)));
}

/** It is named for locking, and returns without the lock only to report failure. */
function isConditionalLock({ body, summary: { outcomes } }: Subject, lock: Lock): boolean {
  const results = outcomes.filter((outcome) => countIn(outcome, lock, Status.Held) === 0).map(resultRange);
  const failure = body.returnType.kind === TypeKind.Pointer ? complement(POSITIVE) : NEGATIVE;
  return (
    suggestsLockFunction(body.variable.name) &&
    results.length > 0 &&
    results.every((result) => includes(failure, result))
  );
}

function announcesLocking({ body, clauses }: Subject): boolean {
  return clauses.some(({ entry, exit }) => exit > entry) || suggestsOpening(body.variable.name);
}
