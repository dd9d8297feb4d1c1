/** Holds a function's outcomes against what is expected of it: its annotations, and balance in all else. */
import type { Position } from "../../lex/position.ts";
import { Modifier } from "../../types/type.ts";
import type { Clause } from "./contracts.ts";
import { bestMatch, type Holding, Status, without } from "./holdings.ts";
import { areAlike, isSettled, isSleeping, Likeness, type Lock, likeness } from "./identity.ts";
import type { Subject } from "./infer.ts";
import { contradict } from "./join.ts";
import type { Clash } from "./ledger.ts";
import { includes, NONZERO, overlap } from "./ranges.ts";
import type { State } from "./state.ts";
import { resultRange } from "./summary.ts";
import { TermKind } from "./terms.ts";

export type Fault =
  | Clash
  /** A holding that is left when the function returns, and that no annotation accounts for. */
  | { readonly kind: "left over"; readonly holding: Holding; readonly breaksClause: boolean }
  | { readonly kind: "not acquired" | "not released"; readonly lock: Lock; readonly returnsAt: Position }
  | { readonly kind: "taken though held"; readonly holding: Holding };

/** Annotations name locks loosely, so where one cannot be settled it stands for any lock that fits its count. */
function holdingFor(holdings: readonly Holding[], { lock }: Clause, status: Status): Holding | undefined {
  const isVague = lock.key.kind === TermKind.Name || !isSettled(lock);
  return (
    bestMatch(holdings, lock, status) ??
    holdings.find((holding) => holding.status === status && (isVague || !isSettled(holding.lock)))
  );
}

/** `__acquires` on a function that can fail speaks of success, if the result tells its callers which it was. */
function reportsFailure({ summary, body }: Subject, outcome: State, clause: Clause): boolean {
  const isCallback = body.variable.modifiers & Modifier.Static && body.variable.modifiers & Modifier.Addressable;
  const successes = summary.outcomes.filter(({ holdings }) => holdingFor(holdings, clause, Status.Held));
  const result = resultRange(outcome);
  return !isCallback && successes.length > 0 && successes.every((other) => !overlap(resultRange(other), result));
}

/** The annotation of a sleeping lock may speak of some calls only, if what is known tells them from the others. */
function isOtherCase({ summary }: Subject, outcome: State, { lock }: Clause, status: Status): boolean {
  const complying = summary.outcomes.filter(({ holdings }) => {
    const holding = bestMatch(holdings, lock, status);
    return holding !== undefined && isSleeping(holding.lock);
  });
  return complying.length > 0 && complying.every((other) => contradict(other, outcome) || contradict(outcome, other));
}

function faultsOfOutcome(subject: Subject, outcome: State, clauses: readonly Clause[]): Fault[] {
  const faults: Fault[] = [];
  const { returnsAt } = outcome;
  let rest = outcome.holdings;
  for (const clause of clauses) {
    const { lock, entry, exit, isConditional } = clause;
    const result = resultRange(outcome);
    const gain = isConditional && !overlap(result, NONZERO) ? 0 : exit - entry;
    for (let count = 0; count < Math.abs(gain); count++) {
      const status = gain > 0 ? Status.Held : Status.Released;
      const holding = holdingFor(rest, clause, status);
      const mayFail =
        gain > 0 && (isConditional ? !includes(NONZERO, result) : reportsFailure(subject, outcome, clause));
      const isOwed = !mayFail && !isOtherCase(subject, outcome, clause, status) && !bestMatch(outcome.doubtful, lock);
      if (holding === undefined && isOwed)
        faults.push({ kind: gain > 0 ? "not acquired" : "not released", lock, returnsAt });
      rest = without(rest, holding);
    }
    if (entry === 0) continue;
    rest = without(rest, holdingFor(rest, clause, Status.Borrowed));
    const taken = outcome.taken.find((holding) => likeness(holding.lock, lock) === Likeness.Same);
    if (taken !== undefined) faults.push({ kind: "taken though held", holding: taken });
  }
  for (const holding of rest) {
    const breaksClause = clauses.some(({ lock }) => likeness(lock, holding.lock) === Likeness.Same);
    faults.push({ kind: "left over", holding, breaksClause });
  }
  return faults;
}

export function faultsOf(subject: Subject): Fault[] {
  const { summary, clauses, ledger } = subject;
  const clashes = ledger.clashes.filter(({ later }) => !summary.unjudged.some((lock) => areAlike(lock, later.lock)));
  const counted = clauses.filter(({ lock }) => !summary.unjudged.some((other) => areAlike(lock, other)));
  return [...clashes, ...summary.outcomes.flatMap((outcome) => faultsOfOutcome(subject, outcome, counted))];
}

/** The locks on which the body and its annotations disagree. */
export function disputedLocks(subject: Subject): Lock[] {
  if (subject.clauses.length === 0 || subject.obstacle !== undefined) return [];
  return faultsOf(subject).flatMap((fault) => {
    if (fault.kind === "left over") return fault.breaksClause ? fault.holding.lock : [];
    return fault.kind === "not acquired" || fault.kind === "not released" ? fault.lock : [];
  });
}
