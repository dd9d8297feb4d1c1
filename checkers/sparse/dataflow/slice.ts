/** Removes from a flow graph the branches and stores that make no difference. */
import { joinConditions } from "./conditions.ts";
import { type Block, type Event, type FlowGraph, type Lifetime, Store } from "./graph.ts";
import { baseOf, Part, type Term, TermKind, type Terms } from "./terms.ts";

export function slice<Own extends Event>(blocks: readonly Block<Own>[], terms: Terms): FlowGraph<Own> {
  skipEmptyBlocks(blocks);
  const needed = neededLocals(blocks, terms.result);
  for (const block of blocks) block.steps = block.steps.filter((step) => isNeeded(step, needed));
  skipEmptyBlocks(blocks);
  joinConditions(blocks, terms);
  return { blocks, lifetimes: lifetimesOf(blocks, terms.result) };
}

/** Backwards, so that one pass sees through any chain of forward jumps. */
function skipEmptyBlocks(blocks: readonly Block<Event>[]): void {
  for (let order = blocks.length - 1; order >= 0; order--) {
    const block = blocks[order];
    const { successors } = block;
    for (let index = 0; index < successors.length; index++) {
      const next = successors[index];
      const isEmpty = next.steps.length === 0 && next.successors.length === 1;
      if (isEmpty && next.order > order && next.successors[0].order > next.order)
        successors[index] = next.successors[0];
    }
    if (block.branch !== undefined && successors[0] === successors[1]) {
      block.branch = undefined;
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

function operandsOf(step: Store | Event): readonly Term[] {
  return step instanceof Store ? [step.address, step.value] : step.operands;
}

function isNeeded(step: Store | Event, needed: ReadonlySet<Term>): boolean {
  if (!(step instanceof Store)) return true;
  const base = baseOf(step.address);
  return base.kind !== TermKind.Local || needed.has(base);
}

/** The locals that a branch, an event or the result depends on. */
function neededLocals(blocks: readonly Block<Event>[], result: Term): Set<Term> {
  const needed = new Set([result]);
  const need = (local: Term): void => void needed.add(local);
  const sources = new Map<Term, Term[]>();
  for (const { branch, steps } of blocks) {
    if (branch !== undefined) forEachLocal(branch.condition, need);
    for (const step of steps) {
      const base = step instanceof Store ? baseOf(step.address) : undefined;
      if (base?.kind !== TermKind.Local) for (const term of operandsOf(step)) forEachLocal(term, need);
      else if (sources.has(base)) sources.get(base)?.push(...operandsOf(step));
      else sources.set(base, [...operandsOf(step)]);
    }
  }
  // The set grows while it is walked.
  for (const local of needed) for (const term of sources.get(local) ?? []) forEachLocal(term, need);
  return needed;
}

function lifetimesOf(blocks: readonly Block<Event>[], result: Term): Map<Term, Lifetime> {
  const lifetimes = new Map<Term, Lifetime>([[result, { first: 0, last: Infinity }]]);
  let now = 0;
  const use = (local: Term, last = now): void => {
    const lifetime = lifetimes.get(local);
    if (lifetime === undefined) lifetimes.set(local, { first: now, last });
    else lifetime.last = Math.max(lifetime.last, last);
  };
  for (const { order, branch, steps } of blocks) {
    now = order;
    if (branch !== undefined) forEachLocal(branch.condition, use);
    for (const step of steps) {
      for (const term of operandsOf(step)) forEachLocal(term, use);
      // A local whose address is kept can be read without being named.
      if (step instanceof Store && baseOf(step.value).kind === TermKind.Local) use(baseOf(step.value), Infinity);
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
