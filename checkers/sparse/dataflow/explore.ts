/**
 * Follows every path through a flow graph at once. Blocks are taken in their order, so all the states that reach one
 * are there before it runs; the head of a loop remembers its states, and runs again until they cover all that return.
 */
import { withoutProvenance } from "../lex/provenance.ts";
import { Bound, TooIntricate } from "./bounds.ts";
import { type Block, type Branch, type Event, type FlowGraph, Store } from "./graph.ts";
import { Junction } from "./join.ts";
import { NONZERO, ZERO } from "./ranges.ts";
import type { State } from "./state.ts";
import { baseOf, Part, type Term, TermKind, type Terms } from "./terms.ts";

/** What an analysis does with its own steps. The states that it is given are its to change. */
export interface Transfer<Own extends Event, OwnState extends State> {
  /** What keeps states apart, for the message when they grow too many. */
  readonly subject: string;
  /** Each state then has a `path`. */
  readonly keepsPaths?: boolean;
  /**
   * Other code may have changed what the function has stored or tested. So a branch on that is taken by force whatever
   * is known, and every path gets past an assertion about it.
   */
  readonly doubtsStores?: boolean;
  /** Gives whether the path goes on, or the states that take its place. */
  step(state: OwnState, event: Own): boolean | OwnState[];
  /** Whether what is known of a condition holds even where no path then takes one of the branches. */
  isCertain?(state: OwnState, value: Term): boolean;
  /** Before a branch, with what its condition is in this state. */
  branch?(state: OwnState, branch: Branch, value: Term, successors: readonly Block<Own>[]): void;
  /** With the state as it arrives at that successor. */
  jump?(state: OwnState, from: Block<Own>, edge: number): void;
}

const MOST_UNJOINED = 4;
const MOST_AFTER_STEP = 16;
/** Beyond this many, stores to new places outside the function's own variables are not remembered. */
const MOST_STORES = 48;

function readsSharedMemory({ kind, left, right, parts, depth }: Term): boolean {
  if (depth === 0 || (parts & Part.Memory) === 0) return false;
  if (kind === TermKind.Load) return baseOf(left).kind !== TermKind.Local;
  return readsSharedMemory(left) || (right !== left && readsSharedMemory(right));
}

/** What exploring keeps for one block. */
class Visit<OwnState> {
  arrivals: OwnState[] = [];
  /** Only at the head of a loop. */
  known: OwnState[] | undefined = undefined;
  junction: Junction | undefined = undefined;
  readonly wasTaken = [false, false];
}

/** The states in which the function returns, in the order of the text. Throws `TooIntricate`. */
export function explore<Own extends Event, OwnState extends State>(
  graph: FlowGraph<Own>,
  entry: OwnState,
  transfer: Transfer<Own, OwnState>,
): OwnState[] {
  return new Explorer(graph, entry.terms, transfer).run(entry);
}

class Explorer<Own extends Event, OwnState extends State> {
  private readonly visits: Visit<OwnState>[];
  private readonly storedConstants = new Map<Store, Term>();
  private readonly returns: OwnState[] = [];
  private next = 0;
  private allowance: number;

  constructor(
    private readonly graph: FlowGraph<Own>,
    private readonly terms: Terms,
    private readonly transfer: Transfer<Own, OwnState>,
  ) {
    this.allowance = Bound.Work + Bound.WorkPerBlock * graph.blocks.length;
    this.visits = graph.blocks.map(() => new Visit());
    for (const { order, successors } of graph.blocks) {
      for (const head of successors) if (head.order <= order) this.visits[head.order].known = [];
    }
  }

  run(entry: OwnState): OwnState[] {
    const { blocks } = this.graph;
    this.visits[0].arrivals.push(entry);
    while (this.next < blocks.length) {
      const block = blocks[this.next++];
      if (this.visits[block.order].arrivals.length > 0) this.runBlock(block);
    }
    return this.returns.sort((one, other) => withoutProvenance(one.returnsAt) - withoutProvenance(other.returnsAt));
  }

  private junctionAt(order: number): Junction {
    const visit = this.visits[order];
    visit.junction ??= new Junction(this.terms, order, this.graph.lifetimes);
    return visit.junction;
  }

  /** The states that have reached a block and are yet to be followed through it. */
  private gather({ order, steps, branch }: Block<Own>): OwnState[] {
    const visit = this.visits[order];
    const { arrivals, known } = visit;
    visit.arrivals = [];
    // The paths that computed a condition are best joined after the branch on it.
    const mayWait = steps.length === 0 && branch !== undefined && arrivals.length <= MOST_UNJOINED;
    if (known === undefined && (arrivals.length === 1 || mayWait)) return arrivals;
    const states = known ?? [];
    const before = [...states];
    const others = [...before, ...arrivals];
    for (const state of arrivals) this.junctionAt(order).admit(states, state, others);
    this.spend(arrivals.length * states.length);
    this.limit(states, Bound.StatesPerBlock);
    return states.filter((state) => !before.includes(state)).map((state) => state.copy());
  }

  private spend(work: number): void {
    this.allowance -= work;
    if (this.allowance < 0) throw new TooIntricate("too many paths");
  }

  private limit(states: readonly OwnState[], most: number): void {
    if (states.length > most) throw new TooIntricate(`too many combinations of ${this.transfer.subject}`);
  }

  private runBlock(block: Block<Own>): void {
    this.terms.now = block.order;
    let states = this.gather(block);
    if (states.length === 1) this.junctionAt(block.order).lighten(states[0]);
    // A large state costs more to copy.
    for (const { memory, facts } of states) this.spend(block.steps.length + 1 + ((memory.size + facts.size) >> 6));
    for (const step of block.steps) {
      if (step instanceof Store) for (const state of states) this.store(state, step);
      else states = this.runEvent(states, step);
    }
    if (block.branch !== undefined) {
      this.branch(block, block.branch, states);
      return;
    }
    for (const state of states) {
      for (let edge = 0; edge < block.successors.length; edge++) this.send(block, edge, state.copy());
      state.returnsAt = block.returnsAt;
      if (block.returnsAt !== 0) this.returns.push(state);
    }
  }

  private runEvent(before: readonly OwnState[], event: Own): OwnState[] {
    const states: OwnState[] = [];
    let hasForked = false;
    for (const state of before) {
      const next = this.transfer.step(state, event);
      if (next === true) states.push(state);
      if (typeof next === "boolean") continue;
      hasForked = true;
      states.push(...next);
      this.spend(next.length);
    }
    return hasForked && states.length > MOST_AFTER_STEP ? this.thinOut(states) : states;
  }

  /** Each call in a row may double the states, with no label between them at which they would be joined. */
  private thinOut(states: OwnState[]): OwnState[] {
    const junction = new Junction(this.terms, this.terms.now, new Map());
    const joined: OwnState[] = [];
    for (const state of states) junction.admit(joined, state, states);
    this.spend(states.length * joined.length);
    this.limit(joined, Bound.StatesPerBlock * 4);
    return joined;
  }

  private store(state: OwnState, step: Store): void {
    const address = state.evaluate(step.address);
    let value = state.evaluate(step.value);
    if (step.isClobber) {
      state.forgetMembers(address);
    } else if (baseOf(address).kind === TermKind.Local) {
      const isNameless = value.kind === TermKind.Unknown && !/^[a-z]\w*$/i.test(value.name);
      if (isNameless && address.name !== "") value.name = address.name;
    } else if (state.memory.size >= MOST_STORES && !state.memory.has(address)) {
      return;
    } else if (value.kind === TermKind.Constant) {
      const { range } = value;
      value = this.storedConstant(step);
      state.learn(value, range);
    }
    state.writableMemory().set(address, value);
  }

  /** Other code may change what is stored outside the function's variables, so there it is only a fact. */
  private storedConstant(step: Store): Term {
    let unknown = this.storedConstants.get(step);
    if (unknown === undefined) {
      unknown = this.terms.unknown();
      unknown.parts |= Part.Memory;
      this.storedConstants.set(step, unknown);
    }
    return unknown;
  }

  /**
   * A branch that no path takes is there for a reason: memory has changed since it was last tested, as it does in
   * double-checked locking. Such a branch is taken in spite of what was known of memory.
   */
  private branch(block: Block<Own>, branch: Branch, states: readonly OwnState[]): void {
    const { wasTaken } = this.visits[block.order];
    const values = states.map((state) => state.evaluate(branch.condition));
    for (const [index, state] of states.entries())
      this.transfer.branch?.(state, branch, values[index], block.successors);
    const take = (edge: number, isForced: boolean): boolean => {
      let isTaken = false;
      for (const [index, value] of values.entries()) {
        if (isForced && this.transfer.isCertain?.(states[index], value)) continue;
        for (const state of this.waysAlong(block, edge, states[index], value, isForced)) {
          if (this.transfer.keepsPaths && branch.isOwn)
            state.path = { branch, edge, value, isForced, previous: state.path };
          this.send(block, edge, state);
          isTaken = true;
        }
      }
      return isTaken;
    };
    for (const edge of [0, 1]) {
      if (take(edge, false)) wasTaken[edge] = true;
      else if (!wasTaken[edge] && branch.isOwn) take(edge, true);
    }
  }

  private waysAlong(from: Block<Own>, edge: number, state: OwnState, value: Term, isForced: boolean): OwnState[] {
    const wanted = edge === 0 ? NONZERO : ZERO;
    const ways = state.assume(value, wanted, isForced);
    if (ways.length > 0 || !this.transfer.doubtsStores) return ways;
    if (isForced) return readsSharedMemory((from.branch as Branch).condition) ? [state.copy()] : ways;
    const { successors, returnsAt } = from.successors[1 - edge];
    return successors.length === 0 && returnsAt === 0 ? state.assume(value, wanted, true) : ways;
  }

  private send(from: Block<Own>, edge: number, state: OwnState): void {
    const { order } = from.successors[edge];
    const arrival = order > from.order ? state : this.junctionAt(order).carryOver(state);
    this.transfer.jump?.(arrival, from, edge);
    this.visits[order].arrivals.push(arrival);
    this.next = Math.min(this.next, order);
  }
}
