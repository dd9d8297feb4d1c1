/** What is known on some of the paths that reach a point. An analysis adds what it follows in a subclass. */

import type { Position } from "../lex/position.ts";
import { Operator } from "../types/tree.ts";
import type { Branch } from "./graph.ts";
import {
  BOOLEAN,
  complement,
  converted,
  ERROR_OR_ZERO,
  extended,
  includes,
  intersection,
  NONZERO,
  ONE,
  overlap,
  POSITIVE,
  type Range,
  rangeOfValues,
  unextended,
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

/** A branch that a path has taken, with those before it. */
export interface Decision {
  readonly branch: Branch;
  /** The index of the successor. */
  readonly edge: number;
  /** What the condition was on this path. */
  readonly value: Term;
  /** It was taken in spite of what was known of memory, because no path would take it otherwise. */
  readonly isForced: boolean;
  readonly previous: Decision | undefined;
}

/** The start of a block at which paths meet. */
export interface Meeting {
  /** At the head of a loop, the terms whose `birth` is at least this arise anew in each round. */
  readonly order: number;
  /** The same member of an object that is no longer known. It is given back as it is if it comes from here. */
  blur(address: Term): Term;
}

/** A condition that could hold in more ways than this is remembered as a whole. */
const MOST_ALTERNATIVES = 4;
const ERROR_OR_ZERO_LESS_ONE = ERROR_OR_ZERO.map((bound) => bound - 1);

const NO_MEMORY: ReadonlyMap<Term, Term> = new Map();
const NO_FACTS: ReadonlyMap<Term, Fact> = new Map();

export class State {
  /** Once the function has returned: where. */
  returnsAt: Position = 0;
  /** The function's own branches on one of the paths. Only an analysis that `keepsPaths` has them. */
  path: Decision | undefined = undefined;
  /** From addresses to what has been stored there. Shared with other states until one writes. */
  memory: ReadonlyMap<Term, Term> = NO_MEMORY;
  facts: ReadonlyMap<Term, Fact> = NO_FACTS;
  private ownsMemory = false;
  private ownsFacts = false;

  constructor(readonly terms: Terms) {}

  /** A subclass copies its own fields too, and never changes their values in place. */
  copy(): this {
    const copy = new (this.constructor as new (terms: Terms) => this)(this.terms);
    this.ownsMemory = false;
    this.ownsFacts = false;
    copy.memory = this.memory;
    copy.facts = this.facts;
    copy.path = this.path;
    copy.returnsAt = this.returnsAt;
    return copy;
  }

  /** States that are not alike are never joined, so each keeps the conditions that led to it. */
  isLike(_other: this): boolean {
    return true;
  }

  /** Makes a subclass's fields hold for the paths of a like state too. Returns whether they have changed. */
  absorb(_other: this, _meeting: Meeting, _before: this): boolean {
    return false;
  }

  /** Before another round of a loop, a subclass lets go of the terms that arise anew. */
  beginRound(_head: Meeting, _before: this): void {}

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
    if (term.kind === TermKind.Narrowed && this.isKeptByNarrowing(left)) return left;
    const right = term.right === term.left ? left : this.evaluate(term.right);
    return this.terms.rebuild(term, left, right);
  }

  /** As an error code is. What has been learnt of the narrowed value stays in use. */
  private isKeptByNarrowing(value: Term): boolean {
    const range = this.rangeOf(value);
    return converted(range, -32) === range && !this.facts.has(this.terms.narrowed(value));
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
      case TermKind.Narrowed:
        return converted(this.rangeOf(term.left), term.number);
      case TermKind.Extended:
        return extended(this.rangeOf(term.left), term.number);
      case TermKind.Operation:
        return this.rangeOfOperation(term);
      default:
        return term.range;
    }
  }

  /** What has been learnt of `left < right`. */
  private less(left: Term, right: Term): Range {
    return this.facts.get(this.terms.operation(Operator.Less, left, right))?.range ?? BOOLEAN;
  }

  private rangeOfOperation({ number: operator, left, right, range }: Term): Range {
    const [first, second] = [this.rangeOf(left), this.rangeOf(right)];
    switch (operator) {
      case Operator.LogicalAnd: {
        const [one, other] = [truthOf(first, NONZERO), truthOf(second, NONZERO)];
        if (one === ZERO || other === ZERO) return ZERO;
        return one === other ? one : BOOLEAN;
      }
      case Operator.Equal: {
        if (left === right || (first[0] === first.at(-1) && includes(first, second))) return ONE;
        const [below, above] = [this.less(left, right), this.less(right, left)];
        if (!overlap(first, second) || below[0] === 1 || above[0] === 1) return ZERO;
        return below[1] === 0 && above[1] === 0 ? ONE : BOOLEAN;
      }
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
        // A pointer is tested for null and for an error at once, as `(unsigned long)p - 1 >= -4096`.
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
  assume(term: Term, wanted: Range, doubtsMemory = false): this[] {
    const isDoubted = doubtsMemory && (term.parts & Part.Changeable) !== 0;
    const known = (isDoubted ? new State(this.terms) : this).rangeOf(term);
    if (includes(wanted, known)) return [this.copy()];
    const range = intersection(known, wanted);
    if (range.length === 0) return [];
    const holds = range[0] !== 0;
    if (term.kind === TermKind.Test)
      return this.assume(term.left, holds ? term.range : complement(term.range), doubtsMemory);
    if (term.kind === TermKind.Extended) return this.assume(term.left, unextended(range, term.number), doubtsMemory);
    const ways = isOperation(term, Operator.LogicalAnd) ? this.assumeBoth(term, holds, doubtsMemory) : undefined;
    if (ways !== undefined && ways.length <= MOST_ALTERNATIVES) {
      // Where the ways meet again, only this is left of them.
      for (const way of ways) way.learn(term, range);
      return ways;
    }
    const state = this.copy();
    state.learn(term, range);
    if (term.kind === TermKind.Narrowed && !overlap(range, ZERO)) return state.assume(term.left, NONZERO, doubtsMemory);
    if (isOperation(term, Operator.Equal)) markCompared(term);
    if (isOperation(term, Operator.And) && term.right.kind === TermKind.Constant && !isDoubted) {
      const mask = term.right.number;
      const values = valuesOf(this.rangeOf(term.left))?.filter((value) => overlap(range, [value & mask, value & mask]));
      if (values?.length) state.learn(term.left, rangeOfValues(values));
    }
    return [state];
  }

  private assumeBoth({ left, right }: Term, holds: boolean, doubtsMemory: boolean): this[] {
    const byRight = this.assume(left, NONZERO, doubtsMemory).flatMap((state) =>
      state.assume(right, holds ? NONZERO : ZERO, doubtsMemory),
    );
    return holds ? byRight : [...this.assume(left, ZERO, doubtsMemory), ...byRight];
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
