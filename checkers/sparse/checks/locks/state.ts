/** What is known on the paths that reach a point holding the same locks. */

import type { Position } from "../../lex/position.ts";
import { Operator } from "../../types/tree.ts";
import type { Holding } from "./holdings.ts";
import {
  BOOLEAN,
  complement,
  ERROR_OR_ZERO,
  includes,
  intersection,
  NONZERO,
  ONE,
  overlap,
  POSITIVE,
  type Range,
  rangeOfValues,
  VALID_POINTER,
  valuesOf,
  ZERO,
} from "./ranges.ts";
import { isOperation, mentions, Part, type Term, TermKind, type Terms } from "./terms.ts";

export interface Fact {
  readonly range: Range;
  /** The order of the block that established it. */
  readonly learntAt: number;
}

/** A condition that could hold in more ways than this is remembered as a whole. */
const MOST_ALTERNATIVES = 4;
const ERROR_OR_ZERO_LESS_ONE = ERROR_OR_ZERO.map((bound) => bound - 1);

export class State {
  /** Once the function has returned: where. */
  returnsAt: Position = 0;
  /** Locks that may be held. Unlike holdings, they keep no states apart. */
  doubtful: readonly Holding[] = [];
  private ownsMemory = false;
  private ownsFacts = false;

  constructor(
    readonly terms: Terms,
    /** From addresses to what has been stored there. Shared with other states until one writes. */
    public memory: ReadonlyMap<Term, Term> = new Map(),
    public facts: ReadonlyMap<Term, Fact> = new Map(),
    public holdings: readonly Holding[] = [],
    /** The locks that every one of the paths has waited for, which a caller therefore must not hold. */
    public taken: readonly Holding[] = [],
  ) {}

  copy(): State {
    this.ownsMemory = false;
    this.ownsFacts = false;
    const copy = new State(this.terms, this.memory, this.facts, this.holdings, this.taken);
    copy.doubtful = this.doubtful;
    copy.returnsAt = this.returnsAt;
    return copy;
  }

  writableMemory(): Map<Term, Term> {
    if (!this.ownsMemory) this.memory = new Map(this.memory);
    this.ownsMemory = true;
    return this.memory as Map<Term, Term>;
  }

  writableFacts(): Map<Term, Fact> {
    if (!this.ownsFacts) this.facts = new Map(this.facts);
    this.ownsFacts = true;
    return this.facts as Map<Term, Fact>;
  }

  learn(term: Term, range: Range): void {
    this.writableFacts().set(term, { range, learntAt: this.terms.now });
  }

  read(address: Term): Term {
    return this.memory.get(address) ?? this.terms.load(address);
  }

  /** Forgets what is known of the members of the object at `address`. */
  forgetMembers(address: Term, spared?: ReadonlySet<Term>): void {
    for (const key of this.memory.keys()) {
      if (key !== address && mentions(key, address) && !spared?.has(key)) this.writableMemory().delete(key);
    }
    for (const key of this.facts.keys()) {
      if (key.parts & Part.Local && mentions(key, address) && !spared?.has(key.left)) this.writableFacts().delete(key);
    }
  }

  /** The value that a term of the flow graph has now. */
  evaluate(term: Term): Term {
    if ((term.parts & Part.Memory) === 0 || term.depth === 0) return term;
    const left = this.evaluate(term.left);
    if (term.kind === TermKind.Load) return this.read(left);
    const right = term.right === term.left ? left : this.evaluate(term.right);
    return this.terms.rebuild(term, left, right);
  }

  rangeOf(term: Term): Range {
    if (term.kind === TermKind.Constant) return term.range;
    const fact = this.facts.get(term);
    if (fact !== undefined) return fact.range;
    switch (term.kind) {
      case TermKind.Global:
      case TermKind.Local:
      case TermKind.Name:
      case TermKind.Member:
        return VALID_POINTER;
      case TermKind.Test:
        return truthOf(this.rangeOf(term.left), term.range);
      case TermKind.Operation:
        return this.rangeOfOperation(term);
      default:
        return term.range;
    }
  }

  private rangeOfOperation({ number: operator, left, right, range }: Term): Range {
    const [first, second] = [this.rangeOf(left), this.rangeOf(right)];
    switch (operator) {
      case Operator.LogicalAnd:
      case Operator.LogicalOr: {
        const decisive = operator === Operator.LogicalAnd ? ZERO : ONE;
        const [one, other] = [truthOf(first, NONZERO), truthOf(second, NONZERO)];
        if (one === decisive || other === decisive) return decisive;
        return one === other ? one : BOOLEAN;
      }
      case Operator.Equal:
        if (left === right || (first[0] === first.at(-1) && includes(first, second))) return ONE;
        return overlap(first, second) ? BOOLEAN : ZERO;
      case Operator.Less:
        if (left === right) return ZERO;
        if (first[0] < 0 || second[0] < 0) return BOOLEAN;
        if (first[first.length - 1] < second[0]) return ONE;
        return first[0] >= second[second.length - 1] ? ZERO : BOOLEAN;
      case Operator.And: {
        const values = right.kind === TermKind.Constant ? valuesOf(first) : undefined;
        return values === undefined ? range : rangeOfValues(values.map((value) => value & right.number));
      }
      case Operator.Or:
        return overlap(first, ZERO) && overlap(second, ZERO) ? range : NONZERO;
      case Operator.Add:
        // A conditional guard tests for null and for an error at once, as `(unsigned long)p - 1 >= -4096`.
        if (right.kind === TermKind.Constant && right.number === -1) {
          if (includes(ERROR_OR_ZERO, first)) return ERROR_OR_ZERO_LESS_ONE;
          if (includes(VALID_POINTER, first)) return complement(ERROR_OR_ZERO_LESS_ONE);
        }
        if (first === VALID_POINTER) return first;
        return first[0] >= 0 && second[0] > 0 ? POSITIVE : range;
      default:
        return range;
    }
  }

  /**
   * The ways in which `term` can lie in `wanted`, each a new state; none if it cannot. With `doubtsMemory`, what was
   * known of memory and of calls gives way.
   */
  assume(term: Term, wanted: Range, doubtsMemory = false): State[] {
    const isDoubted = doubtsMemory && (term.parts & Part.Changeable) !== 0;
    const isLogical = isOperation(term, Operator.LogicalAnd) || isOperation(term, Operator.LogicalOr);
    const known = (isDoubted ? new State(this.terms) : this).rangeOf(term);
    if (includes(wanted, known)) return [this.copy()];
    const range = intersection(known, wanted);
    if (range.length === 0) return [];
    const holds = range[0] !== 0;
    if (term.kind === TermKind.Test)
      return this.assume(term.left, holds ? term.range : complement(term.range), doubtsMemory);
    const ways = isLogical ? this.assumeLogical(term, holds, doubtsMemory) : undefined;
    if (ways !== undefined && ways.length <= MOST_ALTERNATIVES) {
      // Where the ways meet again, only this is left of them.
      for (const way of ways) way.learn(term, range);
      return ways;
    }
    const state = this.copy();
    state.learn(term, range);
    if (isOperation(term, Operator.Equal)) markCompared(term);
    if (isOperation(term, Operator.And) && term.right.kind === TermKind.Constant && !isDoubted) {
      const mask = term.right.number;
      const values = valuesOf(this.rangeOf(term.left))?.filter((value) => overlap(range, [value & mask, value & mask]));
      if (values?.length) state.learn(term.left, rangeOfValues(values));
    }
    return [state];
  }

  private assumeLogical({ number: operator, left, right }: Term, holds: boolean, doubtsMemory: boolean): State[] {
    const isAnd = operator === Operator.LogicalAnd;
    const wanted = holds ? NONZERO : ZERO;
    const byRight = this.assume(left, isAnd ? NONZERO : ZERO, doubtsMemory).flatMap((state) =>
      state.assume(right, wanted, doubtsMemory),
    );
    return holds === isAnd ? byRight : [...this.assume(left, wanted, doubtsMemory), ...byRight];
  }
}

function truthOf(value: Range, satisfying: Range): Range {
  if (includes(satisfying, value)) return ONE;
  return overlap(satisfying, value) ? BOOLEAN : ZERO;
}

function markCompared({ left, right }: Term): void {
  left.isCompared = true;
  right.isCompared = true;
}
