/**
 * Branches that the code presumes are never taken, for reasons that it does not show: a list is never empty, a search
 * always finds, a `switch` names every value that occurs.
 */
import type { Block, Branch, Event, FlowGraph } from "../../dataflow/graph.ts";
import { complement } from "../../dataflow/ranges.ts";
import type { Decision } from "../../dataflow/state.ts";
import { isOperation, mentions, Part, type Term, TermKind } from "../../dataflow/terms.ts";
import { Operator } from "../../types/tree.ts";
import { isInteger } from "../../types/type.ts";
import type { FunctionCode } from "./steps.ts";

/** For each test that can end a loop in which `matters` holds for some block: the edge that ends it. */
function loopExits<Own extends Event>(
  { blocks }: FlowGraph<Own>,
  matters: (block: Block<Own>) => boolean,
): Map<Branch, number> {
  const tails = new Map<number, number>();
  for (const { order, successors } of blocks)
    for (const head of successors) if (head.order <= order) tails.set(head.order, order);
  const exits = new Map<Branch, number>();
  for (const [head, tail] of tails) {
    const body = blocks.slice(head, tail + 1);
    const exitOf = ({ branch, successors }: Block<Own>): number =>
      branch?.isOwn ? successors.findIndex(({ order }) => order > tail) : -1;
    const test = exitOf(blocks[tail]) >= 0 ? blocks[tail] : body.find((block) => exitOf(block) >= 0);
    const end = test?.successors[exitOf(test)];
    if (end === undefined || !blocks.slice(head, end.order).some(matters)) continue;
    for (const block of body)
      if (block.branch && block.successors.includes(end)) exits.set(block.branch, block.successors.indexOf(end));
  }
  return exits;
}

/** The values that are found to differ from a constant where a condition does or does not hold. */
function excluded(condition: Term, holds: boolean): Term[] {
  const { kind, left, right, range } = condition;
  if (isOperation(condition, Operator.LogicalAnd))
    return holds ? [...excluded(left, true), ...excluded(right, true)] : [];
  if (kind !== TermKind.Test) return [];
  const ruledOut = holds ? complement(range) : range;
  if (left.kind === TermKind.Test || isOperation(left, Operator.LogicalAnd)) return excluded(left, ruledOut[0] === 0);
  return Number.isFinite(ruledOut[0]) && Number.isFinite(ruledOut.at(-1)) ? [left] : [];
}

/** Whether a path has passed two cases of one value with this decision, and taken neither. */
function passesCases({ value, edge, previous }: Decision): boolean {
  const own = excluded(value, edge === 0);
  const all = [...own, ...(previous === undefined ? [] : excluded(previous.value, previous.edge === 0))];
  return own.some((term) => all.indexOf(term) !== all.lastIndexOf(term));
}

/** Nothing keeps a caller from passing any number. A pointer, or what lies in memory, has rules that are not written down. */
function isUpToCaller(code: FunctionCode, value: Term): boolean {
  const pointers = code.parameters.filter((_, index) => !isInteger(code.body.parameters[index].type));
  return value.parts === Part.Parameter && !pointers.some((pointer) => mentions(value, pointer));
}

/** `matters` says which blocks the code counts on reaching. */
export function presumptionsOf<Own extends Event>(
  code: FunctionCode,
  graph: FlowGraph<Own>,
  matters: (block: Block<Own>) => boolean,
): (decision: Decision) => boolean {
  const exits = loopExits(graph, matters);
  return (decision) =>
    (exits.get(decision.branch) === decision.edge || passesCases(decision)) && !isUpToCaller(code, decision.value);
}
