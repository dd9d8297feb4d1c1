/**
 * Where paths meet, like states become one, and the others stay apart. That is what ties an analysis's findings to their
 * conditions:
 *
 *     if (shared) open(d);      two states go on: `shared` with `d` open, and `!shared` without
 *     if (verbose) log();       still two
 *     if (shared) close(d);     one
 */
import { Operator } from "../types/tree.ts";
import type { Lifetime } from "./graph.ts";
import { ANY, BOOLEAN, includes, overlap, union } from "./ranges.ts";
import type { Fact, Meeting, State } from "./state.ts";
import { baseOf, isOperation, Part, type Term, TermKind, type Terms } from "./terms.ts";

/** How many like states there may be, where joining them would lose what tells them from other states. */
const MOST_VARIANTS = 4;
/** Where more states than this meet, none is kept apart for that reason. */
const MOST_RIVALS = 16;
const MOST_FACTS = 128;

/** Whether some value is known to differ between the two. */
export function contradict(first: State, second: State): boolean {
  for (const [term, { range }] of first.facts) if (!overlap(range, second.rangeOf(term))) return true;
  for (const [address, value] of first.memory) {
    if (!overlap(first.rangeOf(value), second.rangeOf(second.read(address)))) return true;
  }
  return false;
}

export class Junction implements Meeting {
  /** For an address, the unknown that stands for the values that meet here. */
  private readonly unknowns = new Map<Term, Term>();
  private readonly ofUnknownObjects = new Set<Term>();

  constructor(
    private readonly terms: Terms,
    readonly order: number,
    private readonly lifetimes: ReadonlyMap<Term, Lifetime>,
  ) {}

  /** Adds `state` to `states`, unless one of them covers it. Gives the state that is new or has changed. */
  admit<Own extends State>(states: Own[], state: Own, others: readonly Own[]): Own | undefined {
    const peers = states.filter((other) => other.isLike(state));
    const joins = peers.map((peer) => this.join(peer, state));
    if (joins.some((joined, index) => joined === peers[index])) return undefined;
    // Rivals are unlike it, and a known value tells this state from them. A join should not lose that value.
    const isOpen = peers.length > 0 && others.length <= MOST_RIVALS;
    const rivals = isOpen ? others.filter((other) => !other.isLike(state) && contradict(state, other)) : [];
    let index = joins.findIndex((joined, each) =>
      rivals.every((rival) => contradict(joined, rival) || !contradict(peers[each], rival)),
    );
    if (index < 0 && peers.length >= MOST_VARIANTS) index = peers.length - 1;
    if (index < 0) states.push(state);
    else states[states.indexOf(peers[index])] = joins[index];
    return index < 0 ? state : joins[index];
  }

  /** Every branch copies what a state knows, so a very long path forgets its oldest facts and its dead variables. */
  lighten(state: State): void {
    if (state.facts.size > MOST_FACTS) state.facts = new Map([...state.facts].slice(-MOST_FACTS / 2));
    if (state.memory.size > MOST_FACTS) state.memory = new Map([...state.memory].filter(([key]) => !this.isDead(key)));
  }

  /** Prepares a state for another round of the loop that starts here, in which the loop's unknowns arise anew. */
  carryOver<Own extends State>(state: Own): Own {
    const { order } = this;
    const memory = new Map<Term, Term>();
    const facts = new Map<Term, Fact>();
    for (const [term, fact] of state.facts) {
      const isStale = term.birth >= order || (fact.learntAt >= order && term.parts & Part.Changeable);
      if (!isStale) facts.set(term, fact);
    }
    for (const [address, value] of state.memory) {
      if (address.birth >= order || this.isDead(address)) continue;
      // A variable keeps its value, though the memory that it was read from may change.
      const losesFact = address.parts & Part.Local && state.facts.has(value) && !facts.has(value);
      if (value.birth < order && !losesFact) {
        memory.set(address, value);
        continue;
      }
      const range = state.rangeOf(value);
      memory.set(address, this.unknownAt(address));
      if (range !== ANY) facts.set(this.unknownAt(address), { range, learntAt: order });
    }
    const next = Object.assign(state.copy(), { memory, facts });
    next.beginRound(this, state);
    return next;
  }

  /** Gives `first` itself where that covers `second`. */
  private join<Own extends State>(first: Own, second: Own): Own {
    const joined = first.copy();
    if (first.facts !== second.facts) this.joinFacts(joined, first, second);
    if (first.memory !== second.memory) {
      for (const address of first.memory.keys()) this.joinValue(joined, address, first, second);
      for (const address of second.memory.keys()) {
        if (!first.memory.has(address)) this.joinValue(joined, address, first, second);
      }
    }
    const isSame =
      !joined.absorb(second, this, first) && joined.facts === first.facts && joined.memory === first.memory;
    return isSame ? first : joined;
  }

  private joinFacts(joined: State, first: State, second: State): void {
    for (const [term, { range, learntAt }] of first.facts) {
      // The unknowns of this junction are settled with the addresses that hold them.
      if (this.standsForValues(term) || this.comparesValues(term)) continue;
      const both = union(range, second.rangeOf(term));
      if (both === range) continue;
      if (includes(both, term.kind === TermKind.Test ? ANY : term.range)) joined.writableFacts().delete(term);
      else joined.writableFacts().set(term, { range: both, learntAt });
    }
  }

  private comparesValues(term: Term): boolean {
    return isOperation(term, Operator.Equal) && (this.standsForValues(term.left) || this.standsForValues(term.right));
  }

  private standsForValues(term: Term): boolean {
    if (term.kind !== TermKind.Unknown || term.birth !== this.order) return false;
    for (const unknown of this.unknowns.values()) if (unknown === term) return true;
    return false;
  }

  private joinValue(joined: State, address: Term, first: State, second: State): void {
    const [one, other] = [first.read(address), second.read(address)];
    if (one === other && one !== this.unknowns.get(address)) return;
    const isStored = first.memory.has(address);
    if (this.isDead(address)) {
      if (isStored) joined.writableMemory().delete(address);
      return;
    }
    const known = first.rangeOf(one);
    const range = union(known, second.rangeOf(other));
    const isPath = address.kind === TermKind.Member && !(isStored && second.memory.has(address));
    if (range === ANY && isPath) {
      if (isStored) joined.writableMemory().delete(address);
      if (joined.facts.has(this.terms.load(address))) joined.writableFacts().delete(this.terms.load(address));
      return;
    }
    const unknown = this.unknownAt(address);
    this.joinComparisons(joined, unknown, [first, one], [second, other]);
    if (one === unknown && range === known) return;
    joined.writableMemory().set(address, unknown);
    if (range !== ANY) joined.learn(unknown, range);
    else if (joined.facts.has(unknown)) joined.writableFacts().delete(unknown);
  }

  /** What both sides know of whether their value equals another, as after `if (node != start) lock(node);`, still holds. */
  private joinComparisons(joined: State, unknown: Term, ...sides: readonly (readonly [State, Term])[]): void {
    if (!sides.some(([, value]) => value.isCompared)) return;
    const equal = (value: Term, partner: Term): Term => this.terms.operation(Operator.Equal, value, partner);
    const partners = sides.flatMap(([{ facts }, value]) =>
      [...facts.keys()].flatMap((term) => {
        if (!isOperation(term, Operator.Equal) || (term.left !== value && term.right !== value)) return [];
        return term.left === value ? term.right : term.left;
      }),
    );
    for (const partner of new Set(partners)) {
      const range = sides.map(([state, value]) => state.rangeOf(equal(value, partner))).reduce(union);
      const term = equal(unknown, partner);
      const known = joined.facts.get(term)?.range;
      if (includes(range, BOOLEAN)) {
        if (known !== undefined) joined.writableFacts().delete(term);
      } else if (known === undefined || !includes(known, range)) {
        unknown.isCompared = true;
        joined.learn(term, range);
      }
    }
  }

  private isDead(address: Term): boolean {
    const lifetime = address.parts & Part.Local ? this.lifetimes.get(baseOf(address)) : undefined;
    return lifetime !== undefined && (this.order > lifetime.last || this.order <= lifetime.first);
  }

  private unknownAt(address: Term): Term {
    let unknown = this.unknowns.get(address);
    if (unknown === undefined) {
      unknown = this.terms.unknown(address.name);
      unknown.birth = this.order;
      if (baseOf(address).kind !== TermKind.Local) unknown.parts |= Part.Memory;
      this.unknowns.set(address, unknown);
    }
    return unknown;
  }

  blur(address: Term): Term {
    const { terms } = this;
    if (this.ofUnknownObjects.has(address)) return address;
    const isMember = address.kind === TermKind.Member;
    const object = terms.unknown(isMember ? address.left.name : address.name);
    object.birth = -1;
    const blurred = isMember ? terms.rebuild(address, object, object) : object;
    this.ofUnknownObjects.add(blurred);
    return blurred;
  }
}
