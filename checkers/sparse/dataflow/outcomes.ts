/**
 * A function's outcomes are the states in which it returns, less all that its callers cannot see. Each has the result,
 * what was stored through parameters, and the facts about parameters that lead there. A call plays them in the state of
 * the caller, with the arguments put for the parameters.
 */
import { Junction } from "./join.ts";
import { ANY, type Range } from "./ranges.ts";
import type { State } from "./state.ts";
import { baseOf, Part, type Term, TermKind } from "./terms.ts";

/** A condition of an outcome may hold in several ways, of which so many are followed. */
const MOST_WAYS = 4;

/** A copy that knows nothing of memory and values. */
export function withoutValues<Own extends State>(state: Own): Own {
  return Object.assign(state.copy(), { memory: new Map(), facts: new Map() });
}

export function visiblePart<Own extends State>(state: Own): Own {
  const visible = withoutValues(state);
  const keep = (term: Term): void => {
    const range = state.rangeOf(term);
    if (term.kind !== TermKind.Constant && range !== ANY) visible.learn(term, range);
  };
  for (const [address, value] of state.memory) {
    if (address.parts & Part.Private && baseOf(address) !== state.terms.result) continue;
    visible.writableMemory().set(address, value);
    keep(value);
  }
  for (const term of state.facts.keys()) if ((term.parts & Part.Private) === 0) keep(term);
  return visible;
}

/** Joins the like ones among the visible parts of a function's returns. */
export function joinOutcomes<Own extends State>(visible: readonly Own[]): Own[] {
  const outcomes: Own[] = [];
  if (visible.length === 0) return outcomes;
  const junction = new Junction(visible[0].terms, Number.MAX_SAFE_INTEGER, new Map());
  for (const state of visible) junction.admit(outcomes, state, visible);
  return outcomes;
}

export function resultRange(outcome: State): Range {
  return outcome.rangeOf(outcome.read(outcome.terms.result));
}

/** A call in a flow graph. */
export interface PlayedCall {
  readonly arguments: readonly Term[];
  /** The temporary that gets the result. */
  readonly result: Term;
  /** The caller's own unknowns for those of the callee. It begins empty. */
  readonly names: Map<Term, Term>;
}

/** One call in one state of the caller. */
export class Playback<Own extends State> {
  readonly values: readonly Term[];

  constructor(
    private readonly before: Own,
    private readonly call: PlayedCall,
  ) {
    this.values = call.arguments.map((argument) => before.evaluate(argument));
  }

  /** The states after the call. `leave` carries out an outcome in a state that meets its conditions. */
  play<Outcome extends State>(outcomes: readonly Outcome[], leave: (state: Own, outcome: Outcome) => boolean): Own[] {
    let possible = outcomes.map((outcome) => this.enter(outcome, false));
    // The call returns somehow, so memory is no longer as it was known.
    if (possible.every(({ length }) => length === 0)) possible = outcomes.map((outcome) => this.enter(outcome, true));
    return possible.flatMap((states, index) => states.filter((state) => leave(state, outcomes[index])));
  }

  /** The caller's states in which the facts of the outcome hold. */
  enter(outcome: State, doubtsMemory = false): Own[] {
    let states = [this.before.copy()];
    for (const [term, { range }] of outcome.facts) {
      const translated = this.translate(term);
      states = states.flatMap((state) => state.assume(translated, range, doubtsMemory)).slice(0, MOST_WAYS);
    }
    return states;
  }

  /** Gives the state the result and the stores of the outcome. */
  store(state: Own, outcome: State): void {
    const tested = [...outcome.facts.keys()].filter(({ kind }) => kind === TermKind.Load);
    const spared = new Set(tested.map(({ left }) => this.translate(left)));
    for (const value of this.values) if (baseOf(value).kind === TermKind.Local) state.forgetMembers(value, spared);
    const memory = state.writableMemory();
    memory.set(this.call.result, this.nameFor(state.terms.result));
    for (const [address, value] of outcome.memory) memory.set(this.translate(address), this.translate(value));
  }

  /** What a term of the callee is to the caller. */
  translate(term: Term): Term {
    const { terms } = this.before;
    switch (term.kind) {
      case TermKind.Parameter:
        return this.values[term.number] ?? this.nameFor(term);
      case TermKind.Unknown:
        return this.nameFor(term);
      case TermKind.Local:
        return term === terms.result ? this.call.result : this.nameFor(term);
      case TermKind.Load:
        return this.before.read(this.translate(term.left));
      default: {
        if (term.depth === 0) return term;
        const left = this.translate(term.left);
        return terms.rebuild(term, left, term.right === term.left ? left : this.translate(term.right));
      }
    }
  }

  private nameFor(term: Term): Term {
    const { names } = this.call;
    let unknown = names.get(term);
    if (unknown === undefined) {
      unknown = this.before.terms.unknown(term.name, term.range);
      unknown.parts |= term.parts & Part.Memory;
      unknown.isNarrow = term.isNarrow;
      names.set(term, unknown);
    }
    return unknown;
  }
}
