/** Puts a flow graph together, and then removes the branches and stores that make no difference. */
import { Bound, TooIntricate } from "./bounds.ts";
import { Block, type FlowGraph, type Lifetime, type Step, StepKind } from "./flow.ts";
import { baseOf, Part, type Term, TermKind, type Terms } from "./terms.ts";

export class Builder {
  private readonly blocks: Block[] = [];
  current = new Block();

  constructor(private readonly terms: Terms) {
    this.start(this.current);
  }

  /** Goes on in `block`, which the code before it does not fall into. */
  start(block: Block): void {
    if (this.blocks.length >= Bound.Blocks) throw new TooIntricate("it is too long");
    block.order = this.blocks.length;
    this.blocks.push(block);
    this.current = block;
    this.terms.now = block.order;
  }

  /** Goes on in `block`, which the code before it falls into. */
  enter(block: Block): void {
    this.current.successors = [block];
    this.start(block);
  }

  add(step: Step): void {
    this.current.steps.push(step);
  }

  store(address: Term, value: Term): void {
    this.add({ kind: StepKind.Store, address, value });
  }

  /** Ends the block; what follows is unreachable until it is jumped to. */
  leave(...successors: Block[]): void {
    this.current.successors = successors;
    this.start(new Block());
  }

  /** Lets the code go to any of `targets`, or on. */
  fork(targets: readonly Block[]): void {
    const next = new Block();
    this.current.successors = [...targets, next];
    this.start(next);
  }

  branch(condition: Term, whenTrue: Block, whenFalse: Block, isOwn: boolean): void {
    if (condition.kind === TermKind.Constant) {
      this.current.successors = [condition.number === 0 ? whenFalse : whenTrue];
    } else {
      this.current.condition = condition;
      this.current.isOwnBranch = isOwn;
      this.current.successors = [whenTrue, whenFalse];
    }
  }

  finish(): FlowGraph {
    const { blocks } = this;
    skipEmptyBlocks(blocks);
    const needed = neededLocals(blocks, this.terms.result);
    for (const block of blocks) block.steps = block.steps.filter((step) => isNeeded(step, needed));
    skipEmptyBlocks(blocks);
    return { blocks, lifetimes: lifetimesOf(blocks, this.terms.result) };
  }
}

/** Backwards, so that one pass sees through any chain of forward jumps. */
function skipEmptyBlocks(blocks: readonly Block[]): void {
  for (let order = blocks.length - 1; order >= 0; order--) {
    const block = blocks[order];
    const { successors } = block;
    for (let index = 0; index < successors.length; index++) {
      const next = successors[index];
      const isEmpty = next.steps.length === 0 && next.successors.length === 1;
      if (isEmpty && next.order > order && next.successors[0].order > next.order)
        successors[index] = next.successors[0];
    }
    if (block.condition !== undefined && successors[0] === successors[1]) {
      block.condition = undefined;
      successors.pop();
    }
  }
}

function forEachLocal(term: Term, visit: (local: Term) => void): void {
  if ((term.parts & Part.Local) === 0) return;
  if (term.kind === TermKind.Local) {
    visit(term);
    return;
  }
  forEachLocal(term.left, visit);
  if (term.right !== term.left) forEachLocal(term.right, visit);
}

function operandsOf(step: Step): readonly Term[] {
  switch (step.kind) {
    case StepKind.Store:
    case StepKind.Clobber:
      return [step.address, step.value];
    case StepKind.Lock:
      return [step.lock.address];
    case StepKind.Hint:
      return step.arguments;
    case StepKind.Call:
      return [step.result, ...step.arguments];
  }
}

function isNeeded(step: Step, needed: ReadonlySet<Term>): boolean {
  if (step.kind !== StepKind.Store && step.kind !== StepKind.Clobber) return true;
  const base = baseOf(step.address);
  return base.kind !== TermKind.Local || needed.has(base);
}

/** The locals that a branch, a lock, a call or the result depends on. */
function neededLocals(blocks: readonly Block[], result: Term): Set<Term> {
  const needed = new Set([result]);
  const need = (local: Term): void => void needed.add(local);
  const sources = new Map<Term, Term[]>();
  for (const { condition, steps } of blocks) {
    if (condition !== undefined) forEachLocal(condition, need);
    for (const step of steps) {
      const base = step.kind === StepKind.Store || step.kind === StepKind.Clobber ? baseOf(step.address) : undefined;
      if (base?.kind !== TermKind.Local) for (const term of operandsOf(step)) forEachLocal(term, need);
      else if (sources.has(base)) sources.get(base)?.push(...operandsOf(step));
      else sources.set(base, [...operandsOf(step)]);
    }
  }
  // The set grows while it is walked.
  for (const local of needed) for (const term of sources.get(local) ?? []) forEachLocal(term, need);
  return needed;
}

function lifetimesOf(blocks: readonly Block[], result: Term): Map<Term, Lifetime> {
  const lifetimes = new Map<Term, Lifetime>([[result, { first: 0, last: Infinity }]]);
  let now = 0;
  const use = (local: Term, last = now): void => {
    const lifetime = lifetimes.get(local);
    if (lifetime === undefined) lifetimes.set(local, { first: now, last });
    else lifetime.last = Math.max(lifetime.last, last);
  };
  for (const { order, condition, steps } of blocks) {
    now = order;
    if (condition !== undefined) forEachLocal(condition, use);
    for (const step of steps) {
      for (const term of operandsOf(step)) forEachLocal(term, use);
      // A local whose address is kept can be read without being named.
      if (step.kind === StepKind.Store && baseOf(step.value).kind === TermKind.Local) use(baseOf(step.value), Infinity);
    }
  }
  for (const { order, successors } of blocks) {
    for (const head of successors) {
      if (head.order > order) continue;
      for (const lifetime of lifetimes.values()) {
        if (lifetime.first < head.order && lifetime.last >= head.order) lifetime.last = Math.max(lifetime.last, order);
      }
    }
  }
  return lifetimes;
}
