/**
 * Paths that the code presumes are never taken, for reasons that it does not show: a list is never empty, a search always
 * finds, a `switch` names every value that occurs, a flag stays the same between two tests.
 */
import type { Block, Branch, Event, FlowGraph } from "../../dataflow/graph.ts";
import {
  complement,
  includes,
  intersection,
  NONZERO,
  overlap,
  POSITIVE,
  type Range,
  ZERO,
} from "../../dataflow/ranges.ts";
import type { Decision } from "../../dataflow/state.ts";
import { isOperation, mentions, Part, type Term, TermKind } from "../../dataflow/terms.ts";
import type { Position } from "../../lex/position.ts";
import { withoutProvenance } from "../../lex/provenance.ts";
import { Operator } from "../../types/tree.ts";
import { Modifier, TypeKind } from "../../types/type.ts";
import { type Guard, guardsOf } from "./guards.ts";
import type { FunctionCode } from "./steps.ts";

/** What follows for the parts of a condition where it lies in a range. */
function implications(term: Term, range: Range): (readonly [Term, Range])[] {
  const holds = !overlap(range, ZERO);
  if (term.kind === TermKind.Test) return implications(term.left, holds ? term.range : complement(term.range));
  if (!holds || !isOperation(term, Operator.LogicalAnd)) return [[term, range]];
  return [term.left, term.right].flatMap((part) => implications(part, NONZERO));
}

function outcomeOf(term: Term, { edge }: Decision): (readonly [Term, Range])[] {
  return implications(term, edge === 0 ? NONZERO : ZERO);
}

/** The values that a decision finds to differ from a constant. */
function excluded(decision: Decision | undefined): Term[] {
  return (decision === undefined ? [] : outcomeOf(decision.value, decision)).flatMap(([term, range]) =>
    range[0] === -Infinity && range.at(-1) === Infinity ? term : [],
  );
}

/** Whether a path has passed two cases of one value with this decision, and taken neither. */
function passesCases(decision: Decision): boolean {
  const own = excluded(decision);
  const all = [...own, ...excluded(decision.previous)];
  return own.some((term) => all.indexOf(term) !== all.lastIndexOf(term));
}

/** Whether the same words were tested before, with the other outcome. A call between them has made the solver forget. */
function contradictsEarlier(decision: Decision): boolean {
  const own = outcomeOf(decision.branch.condition, decision).filter(([{ depth }]) => depth > 1);
  for (let each = decision.previous; each !== undefined && own.length > 0; each = each.previous) {
    for (const [term, range] of outcomeOf(each.branch.condition, each))
      if (own.some(([same, later]) => same === term && !overlap(range, later))) return true;
  }
  return false;
}

/** `if (err < 0) return err; if (!err) ...`: whether two tests together leave only a positive result. */
function leavesPositive(decision: Decision): boolean {
  return outcomeOf(decision.value, decision).some(([term, range]) => {
    for (let each = decision.previous; each !== undefined && term.kind === TermKind.Unknown; each = each.previous) {
      const earlier = outcomeOf(each.value, each).find(([same]) => same === term)?.[1];
      const ranges = earlier && [range, earlier, intersection(range, earlier)];
      if (ranges?.every((some, index) => includes(POSITIVE, some) === (index === 2))) return true;
    }
    return false;
  });
}

function readsMemory(term: Term): boolean {
  if (term.kind === TermKind.Load) return term.left.kind !== TermKind.Local;
  return term.depth > 0 && (readsMemory(term.left) || (term.right !== term.left && readsMemory(term.right)));
}

export class Presumptions {
  /** The orders of the heads of the loops that the code counts on. */
  readonly loops = new Set<number>();
  /** For each test that can end such a loop, the edge that does. */
  private readonly exits = new Map<Branch, number>();
  /** For each test that leads straight to a block that matters, the edge that does not. */
  private readonly skips = new Map<Branch, number>();
  private readonly guards: readonly (Guard | undefined)[];
  /** The order of the first block that matters. */
  private readonly first: number;

  /** `matters` says which blocks the code counts on reaching. */
  constructor(
    private readonly code: FunctionCode,
    variable: Term,
    graph: FlowGraph<Event>,
    matters: (block: Block<Event>) => boolean,
    /** The macros that are given the variable's address. Their own tests only pass over a missing callback. */
    private readonly lenders: ReadonlySet<Position>,
  ) {
    const { blocks } = graph;
    this.guards = guardsOf(graph);
    this.first = blocks.find(matters)?.order ?? Infinity;
    // For an error code, the same shape is a row of tests of which the last forgets to set it.
    for (const { branch, successors } of code.carriersOf([code.terms.result]).has(variable) ? [] : blocks)
      if (branch && successors.some(matters)) this.skips.set(branch, 1 - successors.findIndex(matters));
    const tails = new Map<number, number>();
    for (const { order, successors } of blocks)
      for (const head of successors) if (head.order <= order) tails.set(head.order, order);
    for (const [head, tail] of tails) {
      const body = blocks.slice(head, tail + 1);
      const exitOf = ({ branch, successors }: Block<Event>): Block<Event> | undefined =>
        branch && successors.find(({ order }) => order > tail);
      const end = exitOf(blocks[tail]) ?? body.map(exitOf).find(Boolean);
      if (!blocks.slice(head, end?.order ?? tail + 1).some(matters)) continue;
      this.loops.add(head);
      for (const { branch, successors } of body)
        if (branch && end && successors.includes(end)) this.exits.set(branch, successors.indexOf(end));
    }
  }

  rulesOut(decision: Decision): boolean {
    // Until the first block that matters, no path can have gone round one.
    if (this.code.terms.now <= this.first) return false;
    const { branch, edge, value, previous } = decision;
    const endsChain =
      this.skips.get(branch) === edge && previous !== undefined && this.skips.get(previous.branch) === previous.edge;
    const isUsual = this.exits.get(branch) === edge || endsChain || passesCases(decision);
    if (isUsual && !this.isUpToCaller(value)) return true;
    return (
      this.lenders.has(withoutProvenance(branch.position)) || contradictsEarlier(decision) || leavesPositive(decision)
    );
  }

  /** `if (d->has_irq) irq = ...; if (d->is_started) use(irq);`: whether a later test of memory may imply the earlier one. */
  isGuardedAgain(order: number): boolean {
    for (let guard = this.guards[order]; guard !== undefined && guard.test.order > this.first; guard = guard.outer)
      if (guard.test.branch !== undefined && readsMemory(guard.test.branch.condition)) return true;
    return false;
  }

  /** Nothing keeps another file from passing any number. Pointers, enums and memory have rules that are not written down. */
  private isUpToCaller(value: Term): boolean {
    const { body, parameters } = this.code;
    if (value.parts !== Part.Parameter || body.variable.modifiers & Modifier.Static) return false;
    return parameters.every(
      (parameter, index) => body.parameters[index].type.kind === TypeKind.Integer || !mentions(value, parameter),
    );
  }
}
