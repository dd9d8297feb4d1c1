/** Holds a function's outcomes against what is expected of it: its annotations, and balance in all else. */

import { Status } from "../../../summaries/locks.ts";
import { contradict } from "../../dataflow/join.ts";
import { resultRange } from "../../dataflow/outcomes.ts";
import { includes, overlap, valuesOf } from "../../dataflow/ranges.ts";
import { TermKind } from "../../dataflow/terms.ts";
import type { Position } from "../../lex/position.ts";
import { Modifier } from "../../types/type.ts";
import { annotationsOf } from "./annotations.ts";
import type { Clause } from "./contracts.ts";
import { bestMatch, type Holding, isOf, without } from "./holdings.ts";
import { areAlike, isPlainPath, isSleeping, type Lock, mayBeSame, modeOf } from "./identity.ts";
import type { AnalysedFunction } from "./infer.ts";
import { type Clash, needsWriting } from "./ledger.ts";
import type { LockState } from "./lock-state.ts";

export type Fault =
  | Clash
  /** A holding that is left when the function returns, and that no annotation accounts for. */
  | { readonly kind: "left over"; readonly holding: Holding; readonly breaksClause: boolean }
  | {
      readonly kind: "not acquired" | "not released";
      readonly lock: Lock;
      readonly returnsAt: Position;
      /** It is not reported, but callers cannot rely on the body either. */
      readonly isUnsure: boolean;
    }
  | {
      readonly kind: "taken though held" | "taken shared" | "taken exclusive" | "shared though needed for writing";
      readonly holding: Holding;
    };

/** Annotations name locks loosely, so where one is no plain path it stands for any lock that fits its count. */
function holdingFor(holdings: readonly Holding[], { lock }: Clause, status: Status): Holding | undefined {
  const isVague = lock.key.kind === TermKind.Name || !isPlainPath(lock);
  return (
    bestMatch(holdings, lock, status) ??
    holdings.find((holding) => holding.status === status && (isVague || !isPlainPath(holding.lock)))
  );
}

/** `__acquires` on a function that can fail speaks of success, if the result tells its callers which it was. */
function reportsFailure({ summary, body }: AnalysedFunction, outcome: LockState, clause: Clause): boolean {
  const isCallback = body.variable.modifiers & Modifier.Static && body.variable.modifiers & Modifier.Addressable;
  const successes = summary.outcomes.filter(({ holdings }) => holdingFor(holdings, clause, Status.Held));
  const result = resultRange(outcome);
  return !isCallback && successes.length > 0 && successes.every((other) => !overlap(resultRange(other), result));
}

/** The annotation of a sleeping lock may speak of some calls only, if what is known tells them from the others. */
function isOtherCase({ summary }: AnalysedFunction, outcome: LockState, { lock }: Clause, status: Status): boolean {
  const complying = summary.outcomes.filter(({ holdings }) => {
    const holding = bestMatch(holdings, lock, status);
    return holding !== undefined && isSleeping(holding.lock);
  });
  return complying.length > 0 && complying.every((other) => contradict(other, outcome) || contradict(outcome, other));
}

/**
 * By how much the count of a clause's lock may have changed in this outcome, at least and at most. The two differ for
 * `__cond_acquires` where it is not known whether the result means success.
 */
function allowedGain({ summary, ledger }: AnalysedFunction, outcome: LockState, clause: Clause): [number, number] {
  const { lock, entry, exit, takenIf } = clause;
  const gain = exit - entry;
  const result = resultRange(outcome);
  if (takenIf === undefined || !overlap(result, takenIf)) return [gain, gain];
  if (includes(takenIf, result)) return [gain + 1, gain + 1];
  // If the function does the locking itself, `return true` and `return false` cannot both be right in one state.
  const countIn = ({ holdings }: LockState): number => holdings.filter((other) => mayBeSame(other.lock, lock)).length;
  const isEither =
    valuesOf(result) !== undefined || summary.outcomes.every((each) => countIn(each) === countIn(outcome));
  if (!isEither || !(ledger.acquired.has(lock.key) || ledger.released.has(lock.key))) return [gain, gain + 1];
  const hasSucceeded = countIn(outcome) === Math.abs(gain + 1);
  return hasSucceeded ? [gain, gain] : [gain + 1, gain + 1];
}

/** Adds the faults against one clause, and gives the holdings that it does not account for. */
function judgeClause(
  subject: AnalysedFunction,
  outcome: LockState,
  clause: Clause,
  holdings: readonly Holding[],
  faults: Fault[],
): readonly Holding[] {
  const { lock, entry, takenIf } = clause;
  const [least, most] = allowedGain(subject, outcome, clause);
  const status = most > 0 ? Status.Held : Status.Released;
  const [owed, allowed] = status === Status.Held ? [least, most] : [-most, -least];
  let rest = holdings;
  for (let count = 0; count < allowed; count++) {
    const holding = holdingFor(rest, clause, status);
    rest = without(rest, holding);
    if (holding !== undefined) {
      const mode = status === Status.Held && isOf(holding, lock) ? modeOf(holding.origin.lock) : undefined;
      if (mode && lock.mode && !lock.isUnresolved && mode !== lock.mode)
        faults.push({ kind: `taken ${mode}`, holding });
      continue;
    }
    const mayFail = status === Status.Held && takenIf === undefined && reportsFailure(subject, outcome, clause);
    // As in `q->lock_ptr = &hb->lock`, after which the annotation is another name for a lock that is counted already.
    const isRedirected = outcome.evaluate(lock.key) !== lock.key;
    if (count >= owed || mayFail || isRedirected || isOtherCase(subject, outcome, clause, status)) continue;
    const mayBeHeld = bestMatch(outcome.doubtful, lock) !== undefined;
    const { returnsAt } = outcome;
    if (status === Status.Released) {
      const isUnsure = mayBeHeld || subject.ledger.disclaimed.has(lock.key) || lock.isUnresolved === true;
      faults.push({ kind: "not released", lock, returnsAt, isUnsure });
    } else if (!mayBeHeld) {
      faults.push({ kind: "not acquired", lock, returnsAt, isUnsure: lock.isUnresolved === true });
    }
  }
  if (entry === 0) return rest;
  const borrowed = holdingFor(rest, clause, Status.Borrowed);
  if (lock.mode === "shared" && isOf(borrowed, lock) && needsWriting(borrowed))
    faults.push({ kind: "shared though needed for writing", holding: borrowed });
  const taken = outcome.taken.find((holding) => isOf(holding, lock));
  if (taken !== undefined && !lock.isUnresolved) faults.push({ kind: "taken though held", holding: taken });
  return without(rest, borrowed);
}

function faultsOfOutcome(subject: AnalysedFunction, outcome: LockState, clauses: readonly Clause[]): Fault[] {
  const faults: Fault[] = [];
  // A clause takes the last holding that fits, which had better not be one that has another explanation.
  let rest: readonly Holding[] = outcome.holdings.toSorted((one, other) => +other.isSaidToBeHeld - +one.isSaidToBeHeld);
  for (const clause of clauses) rest = judgeClause(subject, outcome, clause, rest, faults);
  for (const holding of rest) {
    const isClaimedBack =
      holding.status === Status.Released && isOf(bestMatch(outcome.doubtful, holding.lock), holding.lock);
    if (holding.isUnchecked || isClaimedBack) continue;
    const breaksClause = clauses.some(
      ({ lock, entry, exit, isAssumed }) =>
        isOf(holding, lock) && !isAssumed && !(holding.isSaidToBeHeld && entry > exit),
    );
    faults.push({ kind: "left over", holding, breaksClause });
  }
  return faults;
}

export function faultsOf(subject: AnalysedFunction): Fault[] {
  const { summary, clauses, ledger, body } = subject;
  if (annotationsOf(body.variable).isUnchecked) return [];
  // Where the count is lost, only two steps of the function itself are clear enough.
  const isPlain = ({ earlier, later }: Clash): boolean =>
    earlier.inner === undefined && later.inner === undefined && earlier.step !== later.step;
  const clashes = ledger.clashes.filter(
    (clash) => isPlain(clash) || !summary.unjudged.some((lock) => areAlike(lock, clash.later.lock)),
  );
  if (subject.obstacle !== undefined) return clashes;
  const counted = clauses.filter(({ lock }) => !summary.unjudged.some((other) => areAlike(lock, other)));
  return [...clashes, ...summary.outcomes.flatMap((outcome) => faultsOfOutcome(subject, outcome, counted))];
}

/** The locks on which the body and its annotations disagree. */
export function disputedLocks(subject: AnalysedFunction): Lock[] {
  if (subject.clauses.length === 0 || subject.obstacle !== undefined) return [];
  return faultsOf(subject).flatMap((fault) => {
    if (fault.kind === "left over") return fault.breaksClause ? fault.holding.lock : [];
    return fault.kind === "not acquired" || fault.kind === "not released" ? fault.lock : [];
  });
}
