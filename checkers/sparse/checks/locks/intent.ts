/** Tells an entry point that means to change what is held from one that forgets something. */
import { type Holding, Status } from "./holdings.ts";
import { Likeness, type Lock, likeness, mayBeSame } from "./identity.ts";
import type { Subject } from "./infer.ts";
import { contradict } from "./join.ts";
import type { State } from "./state.ts";

const OPENING_WORDS =
  /(?:^|_)(?:\w*(?<!un|b|c)lock(?:ed)?|start|begin|enter|get|acquire|hold|take|grab|open|pre|prepare|freeze|pause)\d*(?:_|$)/i;

function countIn({ holdings }: State, lock: Lock, status: Status): number {
  return holdings.filter((holding) => holding.status === status && mayBeSame(holding.lock, lock)).length;
}

/** Whether a caller can know, from the result or from what it passed, if the function has left this holding. */
function isPredictable({ summary: { outcomes, piles } }: Subject, { lock, status }: Holding): boolean {
  if (piles.some((pile) => mayBeSame(pile.lock, lock))) return true;
  const counts = outcomes.map((outcome) => countIn(outcome, lock, status));
  return outcomes.every((one, first) =>
    outcomes.every(
      (other, second) => counts[first] <= counts[second] || contradict(one, other) || contradict(other, one),
    ),
  );
}

/** Two functions reach one lock through parameters of their own, so the same member is as near as they come. */
function mayPair(first: Lock, second: Lock): boolean {
  const [one, other] = [first.key, second.key];
  if (likeness(first, second) !== Likeness.Different) return true;
  if (first.kind !== second.kind && first.kind !== "" && second.kind !== "") return false;
  return one.kind === other.kind && one.member === other.member && (one.parts & other.parts) !== 0;
}

export class Intent {
  private readonly completed: ReadonlySet<unknown>;

  constructor(private readonly subjects: readonly Subject[]) {
    this.completed = new Set(subjects.flatMap(({ ledger }) => [...ledger.completed]));
  }

  /** It leaves the holding in a way that callers can follow, and a function of the unit does the opposite. */
  isDeliberate(subject: Subject, holding: Holding): boolean {
    if (holding.status === Status.Borrowed || !isPredictable(subject, holding)) return false;
    if (this.completed.has(subject.body.variable)) return true;
    const opposite = holding.status === Status.Held ? Status.Released : Status.Held;
    const partners = this.entryPointsThatLeave(holding.lock, opposite).filter((partner) => partner !== subject);
    if (partners.length === 0) return false;
    if (holding.status === Status.Released || announcesLocking(subject)) return true;
    return this.entryPointsThatLeave(holding.lock, Status.Held).filter(announcesLocking).length === 0;
  }

  private entryPointsThatLeave(lock: Lock, status: Status): Subject[] {
    const fits = (holding: Holding): boolean => holding.status === status && mayPair(holding.lock, lock);
    return this.subjects.filter(
      ({ isEntryPoint, summary }) => isEntryPoint && summary.outcomes.some(({ holdings }) => holdings.some(fits)),
    );
  }
}

function announcesLocking({ body, clauses }: Subject): boolean {
  return clauses.some(({ entry, exit }) => exit > entry) || OPENING_WORDS.test(body.variable.name);
}
