/** Tells an entry point that means to change what is held from one that forgets something. */

import { TypeKind } from "../../types/type.ts";
import { Action, StepKind } from "./flow.ts";
import { type Holding, Status } from "./holdings.ts";
import { areAlike, isSleeping, type Lock, mayBeSame } from "./identity.ts";
import type { Subject } from "./infer.ts";
import { contradict } from "./join.ts";
import { suggestsLocking, suggestsOpening } from "./names.ts";
import { complement, includes, NEGATIVE, POSITIVE } from "./ranges.ts";
import type { State } from "./state.ts";
import { isGuesswork, resultRange } from "./summary.ts";

/** Whether the function, on some path, does the opposite of what left the holding. */
function undoes({ ledger }: Subject, { lock, status }: Holding): boolean {
  return status === Status.Held ? ledger.hasReleased(lock) : ledger.hasTaken(lock);
}

function countIn({ holdings }: State, lock: Lock, status: Status): number {
  return holdings.filter((holding) => holding.status === status && mayBeSame(holding.lock, lock)).length;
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

/** As part of other work it lets go of its caller's lock: of any in the table for a while, or of some for good. */
export function usesCallersLock(subject: Subject, holding: Holding): boolean {
  const { status, lock, origin } = holding;
  if (origin.action !== Action.Release || lock.kind === "" || !subject.survey.callsOthers) return false;
  if (status === Status.Borrowed) return true;
  const leaks = subject.summary.outcomes.some(({ holdings }) => holdings.some((other) => other.status === Status.Held));
  // Functions that are called with a sleeping lock held are not annotated, and any callee may have entered RCU.
  return (isSleeping(lock) || lock.kind === "rcu") && !leaks && isPredictable(subject, holding);
}

export class Intent {
  private readonly completed: ReadonlySet<unknown>;

  constructor(private readonly subjects: readonly Subject[]) {
    this.completed = new Set(subjects.flatMap(({ ledger }) => [...ledger.completed]));
  }

  /** A header's inline function does one half, and nothing in the unit does the other: that is in another file. */
  isHalfSeen(holding: Holding): boolean {
    return holding.origin.isWrapped && !this.subjects.some((subject) => undoes(subject, holding));
  }

  /** A callee sometimes releases the lock, and when is not understood. */
  isPerhapsReleased({ status, step, inner }: Holding): boolean {
    if (status !== Status.Released || inner === undefined || step.kind !== StepKind.Call) return false;
    const callee = this.subjects.find(({ body }) => body.variable === step.callee) as Subject;
    return (isGuesswork(callee.summary) && !outcomesDiffer(callee, inner)) || this.isPerhapsReleased(inner);
  }

  /** It leaves the holding in a way that callers can follow, and a function of the unit does the opposite. */
  isDeliberate(subject: Subject, holding: Holding): boolean {
    if (holding.status === Status.Borrowed || !isPredictable(subject, holding)) return false;
    if (this.completed.has(subject.body.variable) && mayHandOver(subject, holding)) return true;
    if (isConditionalLock(subject, holding)) return true;
    const opposite = holding.status === Status.Held ? Status.Released : Status.Held;
    if (!this.handsOver(subject, holding.lock, holding.status)) return false;
    if (!this.subjects.some((other) => other !== subject && this.handsOver(other, holding.lock, opposite)))
      return false;
    if (!mayHandOver(subject, holding)) return false;
    if (holding.status === Status.Released || announcesLocking(subject)) return true;
    // The partner may be spoken for.
    return !this.subjects.some((other) => announcesLocking(other) && this.handsOver(other, holding.lock, Status.Held));
  }

  /** Whether it is an entry point that predictably leaves such a holding, and never in exchange for another lock. */
  private handsOver(subject: Subject, lock: Lock, status: Status): boolean {
    const opposite = status === Status.Held ? Status.Released : Status.Held;
    const left = subject.isEntryPoint ? subject.summary.outcomes.flatMap(({ holdings }) => holdings) : [];
    return (
      left.every((holding) => holding.status !== opposite) &&
      left.some(
        (holding) => holding.status === status && areAlike(holding.lock, lock) && isPredictable(subject, holding),
      )
    );
  }
}

/** No function means to keep a lock only when it fails. */
function mayHandOver({ summary: { outcomes } }: Subject, { lock, status }: Holding): boolean {
  const holding = outcomes.filter((outcome) => countIn(outcome, lock, Status.Held) > 0);
  const failsHolding = holding.every((outcome) => includes(NEGATIVE, resultRange(outcome)));
  return status !== Status.Held || holding.length === outcomes.length || !failsHolding;
}

/** It is named for locking, and returns without the lock only to report failure. */
function isConditionalLock({ body, summary: { outcomes } }: Subject, { lock, status }: Holding): boolean {
  const failures = outcomes.filter((outcome) => countIn(outcome, lock, Status.Held) === 0).map(resultRange);
  const failure = body.returnType.kind === TypeKind.Pointer ? complement(POSITIVE) : NEGATIVE;
  const isNamed = status === Status.Held && suggestsLocking(body.variable.name) && !/locked/.test(body.variable.name);
  return isNamed && failures.length > 0 && failures.every((result) => includes(failure, result));
}

function announcesLocking({ body, clauses }: Subject): boolean {
  return clauses.some(({ entry, exit }) => exit > entry) || suggestsOpening(body.variable.name);
}
