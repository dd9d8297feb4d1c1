/**
 * Follows every path through a flow graph at once. Blocks are taken in their order, so all the states that reach one
 * are there before it runs; the head of a loop remembers its states, and runs again until they cover all that return.
 */
import type { Variable } from "../../types/tree.ts";
import { applySummary, type CallNames } from "./apply-summary.ts";
import { Bound, TooIntricate } from "./bounds.ts";
import { type Block, type CallStep, type FlowGraph, type Step, StepKind, type Store } from "./flow.ts";
import { Status } from "./holdings.ts";
import { lockAt } from "./identity.ts";
import { Junction } from "./join.ts";
import type { Ledger } from "./ledger.ts";
import { NONZERO, ZERO } from "./ranges.ts";
import { State } from "./state.ts";
import type { Summary } from "./summary.ts";
import { baseOf, Part, type Term, TermKind, type Terms } from "./terms.ts";

const MOST_UNJOINED = 4;
const MOST_AFTER_CALL = 16;
/** Beyond this many, stores to new places outside the function's own variables are not remembered. */
const MOST_STORES = 48;

/** What exploring keeps for one block. */
class Visit {
  arrivals: State[] = [];
  /** Only at the head of a loop. */
  known: State[] | undefined = undefined;
  junction: Junction | undefined = undefined;
  readonly wasTaken = [false, false];
}

export class Explorer {
  private readonly visits: Visit[];
  private readonly storedConstants = new Map<Store, Term>();
  private readonly callNames = new Map<CallStep, CallNames>();
  private readonly returns: State[] = [];
  private next = 0;
  private work = 0;

  constructor(
    private readonly graph: FlowGraph,
    private readonly terms: Terms,
    private readonly ledger: Ledger,
    private readonly summaryOf: (callee: Variable) => Summary,
  ) {
    this.visits = graph.blocks.map(() => new Visit());
    for (const { order, successors } of graph.blocks) {
      for (const head of successors) if (head.order >= 0 && head.order <= order) this.visits[head.order].known = [];
    }
  }

  /** The states in which the function returns. Throws `TooIntricate`. */
  run(): State[] {
    const { blocks } = this.graph;
    this.visits[0].arrivals.push(new State(this.terms));
    while (this.next < blocks.length) {
      const block = blocks[this.next++];
      if (this.visits[block.order].arrivals.length > 0) this.runBlock(block);
    }
    return this.returns;
  }

  private junctionAt(order: number): Junction {
    const visit = this.visits[order];
    visit.junction ??= new Junction(this.terms, order, this.graph.lifetimes);
    return visit.junction;
  }

  /** The states that have reached a block and are yet to be followed through it. */
  private gather({ order, steps, condition }: Block): State[] {
    const visit = this.visits[order];
    const { arrivals, known } = visit;
    visit.arrivals = [];
    // The paths that computed a condition are best joined after the branch on it.
    const mayWait = steps.length === 0 && condition !== undefined && arrivals.length <= MOST_UNJOINED;
    if (known === undefined && (arrivals.length === 1 || mayWait)) return arrivals;
    const states = known ?? [];
    const before = [...states];
    const others = [...before, ...arrivals];
    for (const state of arrivals) this.junctionAt(order).admit(states, state, others);
    this.spend(arrivals.length * states.length);
    if (states.length > Bound.StatesPerBlock) throw new TooIntricate("too many combinations of locks");
    return states.filter((state) => !before.includes(state)).map((state) => state.copy());
  }

  private spend(work: number): void {
    this.work += work;
    if (this.work > Bound.Work) throw new TooIntricate("too many paths");
  }

  private runBlock(block: Block): void {
    this.terms.now = block.order;
    let states = this.gather(block);
    if (states.length === 1) this.junctionAt(block.order).lighten(states[0]);
    // A large state costs more to copy.
    for (const { memory, facts } of states) this.spend(block.steps.length + 1 + ((memory.size + facts.size) >> 6));
    for (const step of block.steps) {
      if (step.kind !== StepKind.Call) states = states.filter((state) => this.runStep(state, step));
      else states = this.thinOut(states.flatMap((state) => this.call(state, step)));
      if (states.length > Bound.StatesPerBlock * 4) throw new TooIntricate("too many combinations of locks");
    }
    if (block.condition !== undefined) {
      this.branch(block, block.condition, states);
      return;
    }
    for (const state of states) {
      for (const successor of block.successors) this.send(block, successor, state.copy());
      if (block.returnsAt === 0) continue;
      this.ledger.settle(state);
      state.holdings = state.holdings.map((holding) => ({ ...holding, returnsAt: block.returnsAt }));
      state.returnsAt = block.returnsAt;
      this.returns.push(state);
    }
  }

  /** Each call in a row may double the states, with no label between them at which they would be joined. */
  private thinOut(states: State[]): State[] {
    if (states.length <= MOST_AFTER_CALL) return states;
    const junction = new Junction(this.terms, this.terms.now, new Map());
    const joined: State[] = [];
    for (const state of states) junction.admit(joined, state, states);
    this.spend(states.length * joined.length);
    return joined;
  }

  /** Returns whether the path goes on. */
  private runStep(state: State, step: Exclude<Step, CallStep>): boolean {
    if (step.kind === StepKind.Lock) {
      const { address, kind, nests } = step.lock;
      const lock = lockAt(state.evaluate(address), kind, nests);
      const event = {
        lock,
        status: Status.Held,
        step,
        origin: step,
        inner: undefined,
        returnsAt: 0,
        isSaidToBeHeld: false,
        isUnchecked: step.isUnchecked,
      };
      return this.ledger.apply(state, step.action, event);
    }
    if (step.kind === StepKind.Hint) {
      this.ledger.takeHint(
        state,
        step.releases,
        step.arguments.map((argument) => state.evaluate(argument)),
      );
      return true;
    }
    const address = state.evaluate(step.address);
    if (step.kind === StepKind.Store) {
      this.store(state, address, step);
    } else {
      state.forgetMembers(address);
      state.writableMemory().set(address, step.value);
    }
    return true;
  }

  private store(state: State, address: Term, step: Store): void {
    let value = state.evaluate(step.value);
    if (baseOf(address).kind === TermKind.Local) {
      const isNameless = value.kind === TermKind.Unknown && !/^[a-z]\w*$/i.test(value.name);
      if (isNameless && address.name !== "") value.name = address.name;
    } else if (state.memory.size >= MOST_STORES && !state.memory.has(address)) {
      return;
    } else if (value.kind === TermKind.Constant) {
      value = this.storedConstant(step);
      state.learn(value, state.evaluate(step.value).range);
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

  private call(state: State, step: CallStep): State[] {
    const names = this.callNames.get(step) ?? new Map();
    this.callNames.set(step, names);
    const summary = this.summaryOf(step.callee);
    this.spend(summary.outcomes.length);
    return applySummary({ state, step, names, ledger: this.ledger }, summary);
  }

  /**
   * A branch that no path takes is there for a reason: memory has changed since it was last tested, as it does in
   * double-checked locking. Such a branch is taken in spite of what was known of memory.
   */
  private branch(block: Block, condition: Term, states: readonly State[]): void {
    const { wasTaken } = this.visits[block.order];
    const values = states.map((state) => state.evaluate(condition));
    if (values.some(({ parts }) => parts & Part.Changeable)) this.ledger.unsureBranches.add(block);
    block.successors.forEach((successor, index) => {
      const wanted = index === 0 ? NONZERO : ZERO;
      let taking = states.flatMap((state, each) => state.assume(values[each], wanted));
      if (taking.length === 0 && !wasTaken[index] && block.isOwnBranch) {
        taking = states.flatMap((state, each) => state.assume(values[each], wanted, true));
      } else if (taking.length > 0) {
        wasTaken[index] = true;
      }
      for (const state of taking) this.send(block, successor, state);
    });
  }

  private send(from: Block, { order }: Block, state: State): void {
    // A label that is never defined has been reported.
    if (order < 0) return;
    this.visits[order].arrivals.push(order > from.order ? state : this.junctionAt(order).carryOver(state));
    this.next = Math.min(this.next, order);
  }
}
