/**
 * Paths that the code presumes are never taken, for reasons that it does not show: a list is never empty, a search always
 * finds, a `switch` names every value that occurs, a flag stays the same between two tests.
 */
import type { Block, Branch, Event, FlowGraph } from "../../dataflow/graph.ts";
import { complement, NONZERO, overlap, type Range, ZERO } from "../../dataflow/ranges.ts";
import type { Decision } from "../../dataflow/state.ts";
import { isOperation, mentions, Part, type Term, TermKind } from "../../dataflow/terms.ts";
import { Operator } from "../../types/tree.ts";
import { Modifier, TypeKind } from "../../types/type.ts";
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

export class Presumptions {
  /** The orders of the heads of the loops that the code counts on. */
  readonly loops = new Set<number>();
  /** For each test that can end such a loop, the edge that does. */
  private readonly exits = new Map<Branch, number>();

  /** `matters` says which blocks the code counts on reaching. */
  constructor(
    private readonly code: FunctionCode,
    { blocks }: FlowGraph<Event>,
    matters: (block: Block<Event>) => boolean,
  ) {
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
    const isUsual = this.exits.get(decision.branch) === decision.edge || passesCases(decision);
    return (isUsual && !this.isUpToCaller(decision.value)) || contradictsEarlier(decision);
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
