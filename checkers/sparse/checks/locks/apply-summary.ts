/** Plays a callee's outcomes in the state of its caller, with the arguments put for the parameters. */
import { Action, type CallStep } from "./flow.ts";
import { type Holding, Status } from "./holdings.ts";
import { lockAt } from "./identity.ts";
import type { Ledger } from "./ledger.ts";
import type { State } from "./state.ts";
import { isBalanced, type Summary } from "./summary.ts";
import { baseOf, Part, type Term, TermKind } from "./terms.ts";

/** The caller's own unknowns for those of the callee, at one call. */
export type CallNames = Map<Term, Term>;

export interface CallInState {
  readonly state: State;
  readonly step: CallStep;
  readonly names: CallNames;
  readonly ledger: Ledger;
}

/** The order in which an outcome's holdings are played. */
const STATUSES = [Status.Borrowed, Status.Released, Status.Held];

export function applySummary(call: CallInState, summary: Summary): State[] {
  const translator = new Translator(call, isBalanced(summary));
  let possible = summary.outcomes.map((outcome) => translator.enter(outcome, false));
  // The call returns somehow, so memory is no longer as it was known.
  if (possible.every(({ length }) => length === 0))
    possible = summary.outcomes.map((outcome) => translator.enter(outcome, true));
  return possible.flatMap((states, index) =>
    states.filter((state) => translator.leave(state, summary.outcomes[index])),
  );
}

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

class Translator {
  private readonly values: readonly Term[];

  constructor(
    private readonly call: CallInState,
    /** The call's result and stores are then those of a call that is not followed, which other steps give. */
    private readonly isBalanced: boolean,
  ) {
    this.values = call.step.arguments.map((argument) => call.state.evaluate(argument));
  }

  /** The caller's states in which the facts of the outcome hold. */
  enter(outcome: State, doubtsMemory: boolean): State[] {
    let states = [this.call.state.copy()];
    for (const [term, { range }] of outcome.facts) {
      const translated = this.translate(term);
      states = states.flatMap((state) => state.assume(translated, range, doubtsMemory)).slice(0, 4);
    }
    return states;
  }

  /** Returns whether the path goes on. */
  leave(state: State, outcome: State): boolean {
    const { ledger } = this.call;
    for (const holding of outcome.taken) ledger.waitFor(state, this.eventOf(holding));
    for (const holding of outcome.doubtful) ledger.apply(state, Action.MayAcquire, this.eventOf(holding));
    if (this.isBalanced) return true;
    for (const status of STATUSES) {
      for (const holding of outcome.holdings) {
        if (holding.status === status && !ledger.apply(state, actionOf(holding), this.eventOf(holding))) return false;
      }
    }
    this.store(state, outcome);
    return true;
  }

  private store(state: State, outcome: State): void {
    const { terms } = state;
    const tested = [...outcome.facts.keys()].filter(({ kind }) => kind === TermKind.Load);
    const spared = new Set(tested.map(({ left }) => this.translate(left)));
    for (const value of this.values) if (baseOf(value).kind === TermKind.Local) state.forgetMembers(value, spared);
    const memory = state.writableMemory();
    memory.set(this.call.step.result, this.nameFor(terms.result));
    for (const [address, value] of outcome.memory) memory.set(this.translate(address), this.translate(value));
  }

  private eventOf(inner: Holding): Holding {
    const { address, key, kind, nests } = inner.lock;
    const lock = { ...lockAt(this.translate(key), kind, nests), address: this.translate(address) };
    const { step } = this.call;
    return { ...inner, lock, step, inner, isUnchecked: inner.isUnchecked || step.isUnchecked };
  }

  private translate(term: Term): Term {
    const { state, step } = this.call;
    switch (term.kind) {
      case TermKind.Parameter:
        return this.values[term.number] ?? this.nameFor(term);
      case TermKind.Unknown:
        return this.nameFor(term);
      case TermKind.Local:
        return term === state.terms.result ? step.result : this.nameFor(term);
      case TermKind.Load:
        return state.read(this.translate(term.left));
      default: {
        if (term.depth === 0) return term;
        const left = this.translate(term.left);
        return state.terms.rebuild(term, left, term.right === term.left ? left : this.translate(term.right));
      }
    }
  }

  private nameFor(term: Term): Term {
    const { names, state } = this.call;
    let unknown = names.get(term);
    if (unknown === undefined) {
      unknown = state.terms.unknown(term.name, term.range);
      unknown.parts |= term.parts & Part.Memory;
      names.set(term, unknown);
    }
    return unknown;
  }
}
