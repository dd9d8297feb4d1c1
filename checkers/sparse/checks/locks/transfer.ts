/** Carries out the lock analysis's steps for the solver. A call plays the holdings of the callee's outcomes. */

import { Action, Status } from "../../../summaries/locks.ts";
import type { Transfer } from "../../dataflow/explore.ts";
import { type Block, type Branch, Store } from "../../dataflow/graph.ts";
import { Playback } from "../../dataflow/outcomes.ts";
import { NONZERO, overlap, ZERO } from "../../dataflow/ranges.ts";
import { Part, type Term, TermKind } from "../../dataflow/terms.ts";
import { type Holding, holdingOf } from "./holdings.ts";
import { type Lock, lockAt } from "./identity.ts";
import type { Ledger } from "./ledger.ts";
import type { LockState } from "./lock-state.ts";
import { type CallStep, type Step, StepKind } from "./steps.ts";
import { isBalanced } from "./summary.ts";

/** The order in which an outcome's holdings are played. */
const STATUSES = [Status.Borrowed, Status.Released, Status.Held];

function actionOf({ status, origin }: Holding): Action {
  switch (status) {
    case Status.Held:
      return origin.action;
    case Status.Released:
      return Action.Release;
    case Status.Borrowed:
      return Action.Require;
  }
}

function isMemberOf(address: Term, object: Term): boolean {
  return address.kind === TermKind.Member && (address.left === object || isMemberOf(address.left, object));
}

function releasedBy(step: Step, state: LockState): Lock[] {
  if (step.kind === StepKind.Call) {
    return step.summary.outcomes.flatMap(({ holdings }) =>
      holdings.flatMap(({ status, lock }) => (status === Status.Released ? lock : [])),
    );
  }
  if (step.kind !== StepKind.Lock || step.action !== Action.Release) return [];
  return [lockAt(state.evaluate(step.lock.address), step.lock.kind, step.lock.nests)];
}

export class LockTransfer implements Transfer<Step, LockState> {
  readonly subject = "locks";
  readonly doubtsStores = true;

  constructor(private readonly ledger: Ledger) {}

  step(state: LockState, step: Step): boolean | LockState[] {
    switch (step.kind) {
      case StepKind.Lock: {
        const { address, kind, nests } = step.lock;
        return this.ledger.apply(state, step.action, holdingOf(step, lockAt(state.evaluate(address), kind, nests)));
      }
      case StepKind.Hint:
        this.ledger.takeHint(
          state,
          step.releases,
          step.operands.map((operand) => state.evaluate(operand)),
        );
        return true;
      case StepKind.Call:
        return this.call(state, step);
    }
  }

  branch(state: LockState, branch: Branch, value: Term, successors: readonly Block<Step>[]): void {
    const { ledger } = this;
    const tested = value.kind === TermKind.Test ? value.left : value;
    const isResult = tested.kind === TermKind.Unknown && tested.isNarrow;
    if (value.parts & Part.Changeable || isResult) ledger.unsureBranches.add(branch);
    for (const { steps } of successors) {
      const step = steps.find((each): each is Step => !(each instanceof Store) && each.kind !== StepKind.Hint);
      for (const lock of step === undefined ? [] : releasedBy(step, state)) {
        const range = state.rangeOf(value);
        ledger.passGuard(state, branch, lock, overlap(range, ZERO) && overlap(range, NONZERO));
      }
    }
  }

  /** A pointer through which a lock is held has not become null. */
  isCertain({ holdings }: LockState, value: Term): boolean {
    const pointer = value.kind === TermKind.Test ? value.left : value;
    return holdings.some(({ status, lock }) => status === Status.Held && isMemberOf(lock.address, pointer));
  }

  /** For a state in which the function returns. */
  settle(state: LockState): LockState {
    this.ledger.settle(state);
    state.holdings = state.holdings.map((holding) => ({ ...holding, returnsAt: state.returnsAt }));
    return state;
  }

  private call(before: LockState, step: CallStep): LockState[] {
    const { ledger } = this;
    const playback = new Playback(before, step);
    ledger.called.add(step.callee);
    for (const lock of step.summary.uncounted) ledger.loseCount(before, lock);
    const eventOf = (inner: Holding): Holding => {
      const { address, key, kind, nests } = inner.lock;
      const lock = { ...lockAt(playback.translate(key), kind, nests), address: playback.translate(address) };
      return { ...inner, lock, step, inner, isUnchecked: inner.isUnchecked || step.isUnchecked };
    };
    // The result and the stores are then those of a call that is not followed, which other steps give.
    const isOpaque = isBalanced(step.summary);
    return playback.play(step.summary.outcomes, (state, outcome) => {
      for (const holding of outcome.taken) ledger.waitFor(state, eventOf(holding));
      for (const holding of outcome.doubtful) ledger.apply(state, Action.MayAcquire, eventOf(holding));
      for (const holding of step.summary.unsure ?? []) ledger.suspect(state, eventOf(holding));
      if (isOpaque) return true;
      for (const status of STATUSES) {
        for (const holding of outcome.holdings) {
          if (holding.status === status && !ledger.apply(state, actionOf(holding), eventOf(holding))) return false;
        }
      }
      playback.store(state, outcome);
      return true;
    });
  }
}
