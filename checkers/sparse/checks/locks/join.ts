/**
 * Where paths meet, those that hold the same locks become one state, and the others stay apart. That is what ties a lock
 * to its condition:
 *
 *     if (shared) lock(l);      two states go on: `shared` with the lock, and `!shared` without
 *     if (verbose) log();       still two
 *     if (shared) unlock(l);    one
 */
import type { Lifetime } from "./flow.ts";
import type { Holding } from "./holdings.ts";
import { type Lock, lockAt } from "./identity.ts";
import { ANY, includes, overlap, union } from "./ranges.ts";
import type { Fact, State } from "./state.ts";
import { baseOf, Part, type Term, TermKind, type Terms } from "./terms.ts";

/** How many states may hold the same locks, where joining them would lose what tells them from other states. */
const MOST_VARIANTS = 4;
/** Where more states than this meet, none is kept apart for that reason. */
const MOST_RIVALS = 16;
const MOST_FACTS = 128;

/** For each holding of `first`, its like in `second`; undefined unless they hold the same. */
function pairUp(first: readonly Holding[], second: readonly Holding[]): readonly Holding[] | undefined {
  if (first === second) return second;
  if (first.length !== second.length) return undefined;
  // Mostly the two differ only in what they took last.
  let common = 0;
  while (common < first.length && first[common] === second[common]) common++;
  if (common === first.length) return first;
  const pairs = first.slice(0, common);
  const unpaired = second.slice(common);
  for (const { status, lock, step, origin } of first.slice(common)) {
    const index = unpaired.findIndex(
      (other) =>
        other.status === status && (other.lock.key === lock.key || (other.step === step && other.origin === origin)),
    );
    if (index < 0) return undefined;
    pairs.push(...unpaired.splice(index, 1));
  }
  return pairs;
}

export function holdTheSame(first: Pick<State, "holdings">, second: Pick<State, "holdings">): boolean {
  return pairUp(first.holdings, second.holdings) !== undefined;
}

/** Whether some value is known to differ between the two. */
export function contradict(first: State, second: State): boolean {
  for (const [term, { range }] of first.facts) if (!overlap(range, second.rangeOf(term))) return true;
  for (const [address, value] of first.memory) {
    if (!overlap(first.rangeOf(value), second.rangeOf(second.read(address)))) return true;
  }
  return false;
}

/** The start of one block. */
export class Junction {
  /** For an address or a lock's key, the unknown that stands for the values that meet here. */
  private readonly unknowns = new Map<Term, Term>();
  private readonly ofUnknownObjects = new Set<Term>();

  constructor(
    private readonly terms: Terms,
    private readonly order: number,
    private readonly lifetimes: ReadonlyMap<Term, Lifetime>,
  ) {}

  /** Adds `state` to `states`, unless one of them covers it. Gives the state that is new or has changed. */
  admit(states: State[], state: State, others: readonly State[]): State | undefined {
    const peers = states.filter((other) => holdTheSame(other, state));
    const joins = peers.map((peer) => this.join(peer, state));
    if (joins.some((joined, index) => joined === peers[index])) return undefined;
    // Rivals hold other locks, and a known value tells this state from them. A join should not lose that value.
    const isOpen = peers.length > 0 && others.length <= MOST_RIVALS;
    const rivals = isOpen ? others.filter((other) => !holdTheSame(other, state) && contradict(state, other)) : [];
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
  carryOver(state: State): State {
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
    const holdings = state.holdings.map((holding) =>
      holding.lock.key.birth < order ? holding : { ...holding, lock: this.forgetObject(holding.lock) },
    );
    return Object.assign(state.copy(), { memory, facts, holdings });
  }

  /** Gives `first` itself where that covers `second`. */
  private join(first: State, second: State): State {
    const joined = first.copy();
    if (first.facts !== second.facts) this.joinFacts(joined, first, second);
    if (first.memory !== second.memory) {
      for (const address of first.memory.keys()) this.joinValue(joined, address, first, second);
      for (const address of second.memory.keys()) {
        if (!first.memory.has(address)) this.joinValue(joined, address, first, second);
      }
    }
    const pairs = pairUp(first.holdings, second.holdings) as readonly Holding[];
    for (let index = 0; pairs !== first.holdings && index < pairs.length; index++) {
      const holding = first.holdings[index];
      const { lock } = holding;
      if (lock.key === pairs[index].lock.key || this.ofUnknownObjects.has(lock.key)) continue;
      joined.holdings = joined.holdings.with(index, { ...holding, lock: this.forgetObject(lock) });
    }
    const taken = first.taken.filter(({ lock }) => second.taken.some((other) => other.lock.key === lock.key));
    if (taken.length < first.taken.length) joined.taken = taken;
    const doubtful = second.doubtful.filter(({ origin }) => !first.doubtful.some((other) => other.origin === origin));
    if (doubtful.length > 0) joined.doubtful = [...first.doubtful, ...doubtful];
    const isSame =
      doubtful.length === 0 &&
      joined.facts === first.facts &&
      joined.memory === first.memory &&
      joined.holdings === first.holdings &&
      joined.taken === first.taken;
    return isSame ? first : joined;
  }

  private joinFacts(joined: State, first: State, second: State): void {
    for (const [term, { range, learntAt }] of first.facts) {
      // The unknowns of this junction are settled with the addresses that hold them.
      if (term.kind === TermKind.Unknown && term.birth === this.order && this.standsForValues(term)) continue;
      const both = union(range, second.rangeOf(term));
      if (both === range) continue;
      if (includes(both, term.kind === TermKind.Test ? ANY : term.range)) joined.writableFacts().delete(term);
      else joined.writableFacts().set(term, { range: both, learntAt });
    }
  }

  private standsForValues(term: Term): boolean {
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
    if (one === unknown && range === known) return;
    joined.writableMemory().set(address, unknown);
    if (range !== ANY) joined.learn(unknown, range);
    else if (joined.facts.has(unknown)) joined.writableFacts().delete(unknown);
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

  /** The same member of an object that is no longer known. */
  private forgetObject(lock: Lock): Lock {
    const { terms } = this;
    const { key, kind, nests } = lock;
    if (this.ofUnknownObjects.has(key)) return lock;
    const object = terms.unknown(key.kind === TermKind.Member ? key.left.name : key.name);
    object.birth = -1;
    const address = key.kind === TermKind.Member ? terms.rebuild(key, object, object) : object;
    this.ofUnknownObjects.add(address);
    return { ...lockAt(address, kind, nests), address: lock.address };
  }
}
