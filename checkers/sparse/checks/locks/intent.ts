/** Tells an entry point that means to change what is held from one that forgets something. */
import { type Holding, Status } from "./holdings.ts";
import { areAlike, type Lock, mayBeSame } from "./identity.ts";
import type { Subject } from "./infer.ts";
import { contradict } from "./join.ts";
import { suggestsOpening } from "./names.ts";
import type { State } from "./state.ts";

function includesAlike(locks: ReadonlyMap<unknown, Lock>, lock: Lock): boolean {
  return [...locks.values()].some((other) => areAlike(other, lock));
}

function countIn({ holdings }: State, lock: Lock, status: Status): number {
  return holdings.filter((holding) => holding.status === status && mayBeSame(holding.lock, lock)).length;
}

/** Whether a caller can know, from the result or from what it passed, if the function has left this holding. */
function isPredictable({ summary: { outcomes, piles }, ledger }: Subject, { lock, status }: Holding): boolean {
  if (!includesAlike(status === Status.Held ? ledger.released : ledger.acquired, lock)) return true;
  if (piles.some((pile) => mayBeSame(pile.lock, lock))) return true;
  const counts = outcomes.map((outcome) => countIn(outcome, lock, status));
  return outcomes.every((one, first) =>
    outcomes.every(
      (other, second) => counts[first] <= counts[second] || contradict(one, other) || contradict(other, one),
    ),
  );
}

export class Intent {
  private readonly completed: ReadonlySet<unknown>;

  constructor(private readonly subjects: readonly Subject[]) {
    this.completed = new Set(subjects.flatMap(({ ledger }) => [...ledger.completed]));
  }

  /** A header's inline function does one half, and nothing in the unit does the other: that is in another file. */
  isHalfSeen({ lock, status, origin }: Holding): boolean {
    const undoes = ({ ledger }: Subject): boolean => includesAlike(status === Status.Held ? ledger.released : ledger.acquired, lock);
    return origin.isWrapped && !this.subjects.some(undoes);
  }

  /** It leaves the holding in a way that callers can follow, and a function of the unit does the opposite. */
  isDeliberate(subject: Subject, holding: Holding): boolean {
    if (holding.status === Status.Borrowed || !isPredictable(subject, holding)) return false;
    if (this.completed.has(subject.body.variable)) return true;
    const opposite = holding.status === Status.Held ? Status.Released : Status.Held;
    if (!this.handsOver(subject, holding.lock, holding.status)) return false;
    if (!this.subjects.some((other) => other !== subject && this.handsOver(other, holding.lock, opposite)))
      return false;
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

function announcesLocking({ body, clauses }: Subject): boolean {
  return clauses.some(({ entry, exit }) => exit > entry) || suggestsOpening(body.variable.name);
}
