/** Holds a function's outcomes against what is expected of it: its annotations, and balance in all else. */
import type { Position } from "../../lex/position.ts";
import type { Clause } from "./contracts.ts";
import { bestMatch, type Clash, type Holding, Status, without } from "./holdings.ts";
import { areAlike, isSettled, Likeness, type Lock, likeness } from "./identity.ts";
import type { Subject } from "./infer.ts";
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
function holdingFor(holdings: readonly Holding[], { lock }: Clause, ...statuses: Status[]): Holding | undefined {
  const isVague = lock.key.kind === TermKind.Name;
  return (
    bestMatch(holdings, lock, ...statuses) ??
    holdings.find((holding) => statuses.includes(holding.status) && (isVague || !isSettled(holding.lock)))
  );
}

function faultsOfOutcome(outcome: State, clauses: readonly Clause[]): Fault[] {
  const faults: Fault[] = [];
  const { returnsAt } = outcome;
  let rest = outcome.holdings;
  for (const clause of clauses) {
    const { lock, entry, exit, isConditional } = clause;
    const result = resultRange(outcome);
    const gain = isConditional && !overlap(result, NONZERO) ? 0 : exit - entry;
    for (let count = 0; count < Math.abs(gain); count++) {
      const holding =
        gain > 0 ? holdingFor(rest, clause, Status.Held, Status.Doubtful) : holdingFor(rest, clause, Status.Released);
      const isOwed = !isConditional || includes(NONZERO, result);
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
    if (holding.status === Status.Doubtful) continue;
    const breaksClause = clauses.some(({ lock }) => likeness(lock, holding.lock) === Likeness.Same);
    faults.push({ kind: "left over", holding, breaksClause });
  }
  return faults;
}

export function faultsOf({ summary, clauses, ledger }: Subject): Fault[] {
  const clashes = ledger.clashes.filter(({ later }) => !summary.uncounted.some((lock) => areAlike(lock, later.lock)));
  const counted = clauses.filter(({ lock }) => !summary.uncounted.some((other) => areAlike(lock, other)));
  return [...clashes, ...summary.outcomes.flatMap((outcome) => faultsOfOutcome(outcome, counted))];
}

/** Whether callers may go by the body. Where it breaks its annotations, they go by those, and it alone is blamed. */
export function keepsItsWord(subject: Subject): boolean {
  if (subject.clauses.length === 0) return true;
  if (subject.obstacle !== undefined) return false;
  return faultsOf(subject).every((fault) => fault.kind === "left over" && !fault.breaksClause);
}
