/**
 * The typed graph has a branch for each part of `a && b`. Here such branches become one term again, so that a state can
 * know it to be false without knowing which part is, and still knows that when the test is repeated.
 */
import { Operator } from "../types/tree.ts";
import { type Block, type Event, Store } from "./graph.ts";
import { BOOLEAN, NONZERO, ZERO } from "./ranges.ts";
import { MOST_DEPTH, type Term, TermKind, type Terms } from "./terms.ts";

/** Leaves room for the values that a state puts for the variables. */
const MOST_PART_DEPTH = MOST_DEPTH / 2;

function isTruth({ kind, range, number }: Term): boolean {
  return kind === TermKind.Test || range === BOOLEAN || (kind === TermKind.Constant && (number === 0 || number === 1));
}

function setsTemporary(step: Store | Event | undefined): step is Store {
  return step instanceof Store && step.address.kind === TermKind.Local && step.address.variable === undefined;
}

class ConditionJoiner {
  /** By order, the edges that lead to each block from those that can be reached. */
  readonly entries: Int32Array;

  constructor(
    blocks: readonly Block<Event>[],
    private readonly terms: Terms,
  ) {
    const reached = [blocks[0]];
    this.entries = new Int32Array(blocks.length);
    this.entries[0] = 1;
    for (const { successors } of reached) {
      for (const next of successors) if (this.entries[next.order]++ === 0) reached.push(next);
    }
  }

  private holds(condition: Term, edge: number): Term {
    return this.terms.test(condition, edge === 0 ? NONZERO : ZERO);
  }

  private both(first: Term, second: Term): Term {
    return this.terms.operation(Operator.LogicalAnd, first, second);
  }

  /** `if (a && b)`: one successor only branches again, and shares a target with this block. */
  joinBranches(block: Block<Event>, edge: number): boolean {
    const { branch: first, successors, order } = block;
    const [next, other] = [successors[edge], successors[1 - edge]];
    const second = next?.branch;
    if (first === undefined || second?.isOwn !== first.isOwn) return false;
    const onward = 1 - next.successors.indexOf(other);
    if (onward > 1 || next.steps.length > 0 || next.order <= order || this.entries[next.order] > 1) return false;
    if (Math.max(first.condition.depth, second.condition.depth) >= MOST_PART_DEPTH) return false;
    const condition = this.both(this.holds(first.condition, edge), this.holds(second.condition, onward));
    block.branch = { ...first, condition, targets: [second.targets[onward], first.targets[1 - edge]] };
    block.successors = [next.successors[onward], other];
    this.entries[other.order]--;
    return true;
  }

  /** `x = a && b`: this block sets a temporary to 0 or 1, and one successor only sets it anew. */
  joinValues(block: Block<Event>, edge: number): boolean {
    const { terms, entries } = this;
    const { branch, successors, order, steps } = block;
    const [arm, end] = [successors[edge], successors[1 - edge]];
    if (branch === undefined || arm.order <= order || arm.successors.length !== 1 || arm.successors[0] !== end)
      return false;
    const last = arm.steps.at(-1);
    if (!setsTemporary(last) || !arm.steps.every(setsTemporary) || !isTruth(last.value)) return false;
    const earlier = steps.findLast((step) => step instanceof Store && step.address === last.address) as
      | Store
      | undefined;
    const decided = [terms.zero, terms.one].indexOf(earlier?.value as Term);
    if (decided < 0 || Math.max(branch.condition.depth, last.value.depth) >= MOST_PART_DEPTH) return false;
    // `a || b` is `!(!a && !b)`.
    const undecided = this.both(this.holds(branch.condition, edge), this.holds(last.value, decided));
    steps.push(...arm.steps.slice(0, -1), new Store(last.address, decided ? terms.test(undecided, ZERO) : undecided));
    if (--entries[arm.order] === 0) entries[end.order]--;
    const takesEnd = entries[end.order] === 1 && end.order > order;
    block.branch = takesEnd ? end.branch : undefined;
    block.successors = takesEnd ? end.successors : [end];
    if (takesEnd) {
      for (const step of end.steps) steps.push(step);
      block.returnsAt = end.returnsAt;
      Object.assign(end, { steps: [], successors: [], branch: undefined });
    }
    return true;
  }
}

export function joinConditions(blocks: readonly Block<Event>[], terms: Terms): void {
  const joiner = new ConditionJoiner(blocks, terms);
  const joinAt = (block: Block<Event>, edge: number): boolean =>
    joiner.joinBranches(block, edge) || joiner.joinValues(block, edge);
  for (const block of blocks.toReversed()) {
    while (joiner.entries[block.order] > 0 && (joinAt(block, 0) || joinAt(block, 1)));
  }
}
