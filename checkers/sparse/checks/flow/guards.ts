/**
 * How doubtful it is that a call of the function reaches each block: the number of tests that guard the block, less
 * those that only give up on an error, and those of a parameter, which become conditions.
 *
 *     err = prepare(d);
 *     if (err) return err;
 *     start(d);                      0
 *     if (d->is_slow) wait(d);       1
 */
import type { Block, Event, FlowGraph } from "../../dataflow/graph.ts";
import { Store } from "../../dataflow/graph.ts";
import { complement, ERROR_CODE, includes, NONZERO, overlap, type Range, ZERO } from "../../dataflow/ranges.ts";
import { isOperation, Part, type Term, TermKind } from "../../dataflow/terms.ts";
import { Operator } from "../../types/tree.ts";
import { isLocalValue } from "./steps.ts";

/** The names of variables that hold an error code. */
const STATUS = /^(?:r|rc|ret|retval|rv|res|result|err|error|status)$/;

function meansSuccess(value: Term, range: Range): boolean {
  if (value.kind === TermKind.Test)
    return meansSuccess(value.left, overlap(range, ZERO) ? complement(value.range) : value.range);
  if (isOperation(value, Operator.LogicalAnd))
    return !overlap(range, ZERO) && meansSuccess(value.left, NONZERO) && meansSuccess(value.right, NONZERO);
  if (isLocalValue(value) && STATUS.test(value.left.name)) return overlap(range, ZERO);
  return !value.isNarrow && includes(range, [1, Infinity]) && !overlap(range, ERROR_CODE);
}

function givesUp({ steps, successors, returnsAt }: Block<Event>): boolean {
  const setsError = (step: Store | Event): boolean =>
    step instanceof Store && step.value.kind === TermKind.Constant && includes(ERROR_CODE, step.value.range);
  return (successors.length === 0 && returnsAt === 0) || steps.some(setsError);
}

function isDoubtful({ branch, successors }: Block<Event>, target: Block<Event>): boolean {
  if (branch === undefined) return successors.length > 1;
  const edge = successors.indexOf(target);
  if (branch.condition.parts === Part.Parameter && isPlainTest(branch.condition)) return false;
  return !givesUp(successors[1 - edge]) && !meansSuccess(branch.condition, edge === 0 ? NONZERO : ZERO);
}

/** One that a `Condition` can express. */
function isPlainTest(term: Term): boolean {
  if (term.kind === TermKind.Test) return isPlainTest(term.left);
  return term.kind === TermKind.Parameter || (isOperation(term, Operator.And) && term.left.kind === TermKind.Parameter);
}

/** By the order of the blocks. */
export function guardsOf({ blocks }: FlowGraph<Event>): Int32Array {
  const guards = new Int32Array(blocks.length);
  /** The nearest block through which all paths to each one go; -1 if none leads there. */
  const dominators = new Int32Array(blocks.length).fill(-1);
  const entries = new Int32Array(blocks.length);
  dominators[0] = 0;
  for (const block of blocks) {
    const { order, successors } = block;
    const dominator = dominators[order];
    if (dominator < 0) continue;
    if (order > 0)
      guards[order] = guards[dominator] + Number(entries[order] === 1 && isDoubtful(blocks[dominator], block));
    for (const next of successors) {
      if (next.order <= order) continue;
      let [one, other] = [order, entries[next.order]++ === 0 ? order : dominators[next.order]];
      while (one !== other) {
        if (one > other) one = dominators[one];
        else other = dominators[other];
      }
      dominators[next.order] = one;
    }
  }
  return guards;
}
